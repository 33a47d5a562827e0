\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  4 mill-1 + 3 mill+2 + store
Subject To
 all: mill-1 + mill+2 + store <= 12
Bounds
End
