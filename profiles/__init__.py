"""The mathematics: motion laws, the exact curve, and one module for each mechanism.

Lengths are mm, angles are radians, and a point in the plane is a complex number.
This package is camwright's own and offers no stable names: programs use `camwright`.
"""

__all__: list[str] = []
