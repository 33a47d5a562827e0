"""Numerals, rationals, vectors over a denominator, and products of powers."""
