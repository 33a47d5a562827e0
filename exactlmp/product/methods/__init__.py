"""The methods of `solve`, one to a file or folder."""
