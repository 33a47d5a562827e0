"""Models and answers of other tools: arrays, sympy, Pyomo, and solvers' solution files."""
