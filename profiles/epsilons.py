"""How near two numbers must be to count as equal. None of these is a manufacturing tolerance.

Lengths are in mm. Angles are in radians or in degrees, for at this size the unit doesn't matter.
"""

# What floating-point rounding leaves of a sum, a quotient or a conversion.
LENGTH_EPS = ANGLE_EPS = RATIO_EPS = 1e-9
# What a search, a fit or a number's printed digits leave.
SAME_LENGTH = SAME_ANGLE = SAME_RATIO = 1e-6
