"""Pictures of outcome space, and the page that shows a certificate."""
