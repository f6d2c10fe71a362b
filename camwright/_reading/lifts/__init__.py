"""Reads tables of lift or torque. It may import `columns` and `cells`."""
