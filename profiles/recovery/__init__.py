"""Finds the moves of named laws in a measured motion, in spite of noise and wear.

`search` fits the moves, `rounding` gives them round numbers, `phases` adds the dwells, and
`comparison` judges the result. Drives and lifts are in a design file's own units. A residual is the
number of standard deviations by which a row lies above a motion.
"""
