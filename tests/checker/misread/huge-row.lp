Maximize
 x
Subject To
 cap: x + 2 <= 1e20
End
