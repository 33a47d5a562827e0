"""Vertex enumeration, outer polyhedra, ordering cones and triangulation."""
