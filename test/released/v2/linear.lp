Minimize
 cost: 2 x + 3 y + 4 z
Subject To
 need: 3 x + 4 y + z >= 1
 mix: x - 2 y + z <= 0
End
