"""Someone else's drawing, as contours. It may import `plane`.

`dxf` and `svg` give `traces` in space. `planes` lays them flat as `strokes`, `chaining` joins those
into contours, `choice` finds the cam among them, and `runs` tells its chords from its true lines.
`axis` finds where it turns, from its holes and the `circles` that it follows.
"""
