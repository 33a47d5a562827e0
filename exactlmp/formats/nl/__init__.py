"""AMPL's .nl files, as text, with the names in their .row and .col files."""
