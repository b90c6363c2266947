\ supergroup 1 ["filler","filler"]
\ supergroup 1 ["constant","constant"]
\ supergroup 1 ["model","two\nlines"]
Maximize
 obj: + 2 x + 3 y + 5 constant
Subject To
 filler: + 0 x >= 0
Bounds
 0 <= x <= 4
 constant = 1
General
 x
Binary
 y
End
