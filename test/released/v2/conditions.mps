NAME
ROWS
 N  obj
 G  need
 E  shut
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    open      obj       50
    made      obj       2
    made      need      1
    made      shut      1
    bought    obj       7
    bought    need      1
    MARKER    'MARKER'                 'INTEND'
    hired     obj       9
    hired     need      1
RHS
    RHS       need      5
BOUNDS
 UP BND       open      1
 PL BND       made
 LO BND       bought    6
 SI BND       bought    20
 LO BND       hired     2.5
 SC BND       hired     8
INDICATORS
 IF shut      open      0
ENDATA
