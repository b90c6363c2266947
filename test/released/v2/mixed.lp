Minimize
 cost: 5 n + 3 x + 4 y
Subject To
 a: 4 n + 3 x + y >= 6
 b: n + x + 3 y >= 3
General
 n
End
