"""`camwright serve`: the live designer, served to this machine only."""
