* Problem:    fee
* Class:      LP
* Rows:       1
* Columns:    1
* Non-zeros:  1
* Format:     Free MPS
*
NAME fee
ROWS
 N cost
 G need
COLUMNS
 x cost 2 need 1
RHS
 RHS1 cost 7 need 5
ENDATA
