"""Approximating exact curves by arcs and splines, within a tolerance."""
