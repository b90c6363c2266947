\Problem name: a first release
\ supergroup 1 ["divide","bound2_upper","3"]
\ supergroup 1 ["divide","objective","3"]
\ supergroup 1 ["divide","third","3"]
\ supergroup 1 ["merge","bound2","bound2_upper"]
\ supergroup 1 ["merge","a_range","a_range_upper"]
\ supergroup 1 ["objective","objective"]
\ supergroup 1 ["bound","bound2"]
\ supergroup 1 ["constraint","a_range","a range"]
\ supergroup 1 ["variable","two_words","two words"]
Maximize
 obj: + 0 two_words + 0 y + 0 z + 0 t + 1 objective
Subject To
 third: + 1 two_words + 6 y + 3 z <= 30
 a_range: + 1 two_words - 1 y >= -2
 half: + 1 y - 2 t = 0
 bound2: + 1 y >= 0
 objective: + 1 two_words + 7.5 y - 3 z - 3 objective = -10.5
 a_range_upper: + 1 two_words - 1 y <= 6
 bound2_upper: + 3 y <= 13
Bounds
 0 <= y <= 5
 z >= -2
 objective free
General
 two_words y z
End
