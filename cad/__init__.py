"""From an exact curve to a shop's files: offsets, arcs, solids and the formats.

It knows no mechanism. Lengths are mm, angles are radians, and a point is a complex number.
This package is camwright's own and offers no stable names: programs use `camwright`.
"""

__all__: list[str] = []
