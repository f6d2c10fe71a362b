"""Fitting a curve, with its corners and straights, to points in the plane."""
