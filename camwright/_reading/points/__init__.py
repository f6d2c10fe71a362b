"""Reads a profile's points from a table, script or drawing. It may import `columns` and `cells`."""
