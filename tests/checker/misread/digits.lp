\* coal *\
Minimize
OBJ: 2030_coal + 2040_coal
Subject To
first: 2030_coal >= 2
second: 2040_coal >= 3
End
