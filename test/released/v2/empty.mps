* supergroup 1 ["merge","r","r_upper"]
NAME
ROWS
 N  obj
 G  r
 L  r_upper
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x         obj       1
    x         r         1
    x         r_upper   1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r         3
    RHS       r_upper   2
BOUNDS
 PL BND       x
ENDATA
