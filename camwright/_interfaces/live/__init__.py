"""`camwright serve`: the live designer, on this machine alone."""
