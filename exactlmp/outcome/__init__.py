"""The model as seen from outcome space."""
