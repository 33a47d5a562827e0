"""What follows from a verified certificate, by code that the search does not share."""
