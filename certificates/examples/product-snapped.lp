\ (x + 1/3) (y + 1), as floating point multiplied it out.
Minimize
 obj: x + 0.3333333333333333 y + [ 2 x * y ] / 2 + 0.33333333333333337
Subject To
 r1: x + y >= 2
End
