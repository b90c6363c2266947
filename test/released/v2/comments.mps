* supergroup 1 ["constant","constant"]
* supergroup 1 ["maximize","the objective here is negated"]
* supergroup 1 ["model","two\nlines"]
NAME
ROWS
 N  obj
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x         obj       -2
    y         obj       -3
    MARKER    'MARKER'                 'INTEND'
    constant  obj       -5
RHS
BOUNDS
 UP BND       x         4
 UP BND       y         1
 FX BND       constant  1
ENDATA
