\ supergroup 1 ["merge","r","r_upper"]
Minimize
 obj: + 1 x
Subject To
 r: + 1 x >= 3
 r_upper: + 1 x <= 2
General
 x
End
