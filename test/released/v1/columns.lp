\ supergroup 1 ["merge","r","r_upper"]
Maximize
 obj: - 3 x + 5 y + 1 z
Subject To
 r: + 2 x + 3 y + 1 z >= -4
 s: - 3 x + 2 y + 2 z <= 20
 r_upper: + 2 x + 3 y + 1 z <= 7
Bounds
 x free
 0 <= y <= 3
 0 <= z <= 4
General
 x y z
End
