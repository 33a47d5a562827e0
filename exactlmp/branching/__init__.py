"""The tree over columns, which integer variables and nonlinear functions share."""
