\* Problem: fee *\

Minimize
 cost: + 2 x
\* constant term = 7 *\

Subject To
 need: + x >= 5

End
