"""Sums of products, ratios and nonconvex rows, by spatial branch and bound over columns."""
