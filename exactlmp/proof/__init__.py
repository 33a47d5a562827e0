"""Turn points, cuts, cells and trees into a certificate (certificates/SPEC.md)."""
