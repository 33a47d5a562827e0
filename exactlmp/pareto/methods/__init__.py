"""The methods of `frontier` and `select`, one to a file."""
