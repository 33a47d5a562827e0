"""The oracle of a model with convex quadratics.

Clarabel and Newton's method guess a point and multipliers, exact repairs turn a guess into a feasible
point and a valid cut, and Kelley's cutting planes on the exact LP take over when no guess will do.
"""
