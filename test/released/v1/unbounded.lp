Maximize
 obj: + 1 x + 0 y
Subject To
 c1: + 2 x - 3 y = 1
General
 x y
End
