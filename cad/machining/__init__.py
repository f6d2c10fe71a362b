"""Milling a plate or a drum: the cutter, its paths and ramps, G-code for each control, and boring.

It may import `parts`, `fitting` and `curves`.
"""
