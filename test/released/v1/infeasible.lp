Minimize
 obj: + 1 x + 0 y
Subject To
 c1: + 4 x + 7 y = 9
General
 x y
End
