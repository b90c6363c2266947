Maximize
 gain: x + y
Subject To
 a: 2 x - 3 y <= 1
 b: 3 x - 2 y >= 1
End
