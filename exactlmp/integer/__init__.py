"""Models with integer variables: branch and cut over columns, for optima and nondominated sets."""
