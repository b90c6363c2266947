\ Load a barge with crates of 24 kinds, to an exact weight and an exact volume, at the least cost.
\ Two equations with large coefficients: branching has little to hold on to, and the group has a great deal.
Minimize
  cost: 639 crate01 + 985 crate02 + 504 crate03 + 410 crate04 + 346 crate05 + 294 crate06
    + 853 crate07 + 224 crate08 + 755 crate09 + 838 crate10 + 289 crate11 + 123 crate12
    + 628 crate13 + 347 crate14 + 577 crate15 + 546 crate16 + 936 crate17 + 391 crate18
    + 786 crate19 + 499 crate20 + 334 crate21 + 663 crate22 + 114 crate23 + 160 crate24
Subject To
  weight: 6205 crate01 + 3371 crate02 + 7368 crate03 + 1691 crate04 + 2086 crate05 + 9679 crate06
    + 2442 crate07 + 6891 crate08 + 1850 crate09 + 9213 crate10 + 4417 crate11 + 1514 crate12
    + 2308 crate13 + 8004 crate14 + 7751 crate15 + 2044 crate16 + 4843 crate17 + 2386 crate18
    + 7855 crate19 + 1868 crate20 + 2928 crate21 + 4557 crate22 + 1913 crate23 + 7399 crate24
    = 1176067
  volume: 706 crate01 + 2111 crate02 + 681 crate03 + 1390 crate04 + 2672 crate05 + 3733 crate06
    + 1481 crate07 + 4729 crate08 + 1264 crate09 + 2827 crate10 + 1780 crate11 + 1144 crate12
    + 1839 crate13 + 3350 crate14 + 1098 crate15 + 4787 crate16 + 814 crate17 + 788 crate18
    + 1987 crate19 + 4366 crate20 + 4655 crate21 + 3802 crate22 + 2873 crate23 + 4114 crate24
    = 531203
General
  crate01 crate02 crate03 crate04 crate05 crate06 crate07 crate08 crate09 crate10 crate11 crate12
  crate13 crate14 crate15 crate16 crate17 crate18 crate19 crate20 crate21 crate22 crate23 crate24
End
