"""Branch and bound over ranges of outcomes, for any objective and any rule of branching."""
