"""Algorithms for frontiers, and for the best point on a frontier."""
