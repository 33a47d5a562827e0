NAME huge
ROWS
 N cost
COLUMNS
 x cost 1
BOUNDS
 LO set x -1e21
ENDATA
