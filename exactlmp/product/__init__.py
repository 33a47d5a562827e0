"""Algorithms for the optimum of a product."""
