"""A lift table as a motion: its dwells, its outliers, its ramps and the spline through it."""
