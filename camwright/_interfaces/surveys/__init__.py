"""`curvature` and `inspect`, which survey a user's points."""
