"""Finds a table's header and chooses two of its columns. It may import `cells`."""
