"""How close an answer must be if it is not exact and no gap or epsilon is given.

The search aims at these, and `proof/accuracy.py` holds its claim to them.
"""

from fractions import Fraction

# For linear factors whose optimum is irrational, and for models with curves.
LINEAR_GAP, CURVED_GAP = Fraction(1, 10**9), Fraction(1, 10**6)
CURVED_EPSILON = Fraction(1, 10**6)
# Near zero no relative gap can be reached, so a value within gap * this of zero counts as having this size.
ZERO_SIZE = Fraction(1, 10)
