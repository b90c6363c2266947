Minimize
 obj: + 50 open + 2 made + 7 bought + 9 hired
Subject To
 need: + 1 made + 1 bought + 1 hired >= 5
 shut: open = 0 -> + 1 made = 0
Bounds
 6 <= bought <= 20
 2.5 <= hired <= 8
General
 made bought
Binary
 open
Semi-Continuous
 bought hired
End
