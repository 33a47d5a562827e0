"""The model as seen from outcome space, linear or convex."""
