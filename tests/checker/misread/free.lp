\Problem name: 

Minimize
obj: - y
Subject To
cap: y <= 9
Bounds
 y <= 4
 y Free
End
