Minimize
 cost: x + y
Subject To
 low: 3 x + 4 y >= 5
 high: 4 x + 5 y <= 3
End
