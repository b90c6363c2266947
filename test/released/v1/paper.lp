Minimize
 obj: + 4 x + 1 y + 0 w + 0 z
Subject To
 first: + 3 x + 1 y + 9 w = 11
 second: - 12 x + 7 y + 3 z = 11
General
 x y w z
End
