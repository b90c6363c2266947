\ The worked example of D. E. Bell, "Improved Bounds for Integer Programs: A Supergroup Approach" (IIASA, 1973).
\ docs/method.md goes through it.
Minimize
  cost: 4 x + y
Subject To
  first:    3 x +   y + 9 w       = 11
  second: -12 x + 7 y       + 3 z = 11
General
  w x y z
End
