"""Measured rows: their spacing, their noise, and the smoothest spline within that noise."""
