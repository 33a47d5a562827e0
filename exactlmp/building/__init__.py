"""The one way to put a model together, for files, arrays, sympy and Pyomo alike."""
