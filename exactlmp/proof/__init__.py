"""Typed claims and proofs, their writer to JSON, and the reader of what was verified."""
