* supergroup 1 ["divide","objective","3"]
* supergroup 1 ["divide","bound2","3"]
* supergroup 1 ["divide","third","3"]
* supergroup 1 ["objective","objective"]
* supergroup 1 ["bound","bound2"]
* supergroup 1 ["constraint","a_range","a range"]
* supergroup 1 ["variable","two_words","two words"]
NAME          a first release
OBJSENSE
    MAX
ROWS
 N  obj
 L  third
 G  a_range
 E  half
 G  bound2
 E  objective
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    two_words  third     1
    two_words  a_range   1
    two_words  objective  1
    y         third     6
    y         a_range   -1
    y         half      1
    y         bound2    3
    y         objective  7.5
    z         third     3
    z         objective  -3
    MARKER    'MARKER'                 'INTEND'
    t         half      -2
    objective  obj       1
    objective  objective  -3
RHS
    RHS       third     30
    RHS       a_range   -2
    RHS       objective  -10.5
RANGES
    RNG       a_range   8
    RNG       bound2    13
BOUNDS
 PL BND       two_words
 UP BND       y         5
 LO BND       z         -2
 PL BND       z
 FR BND       objective
ENDATA
