"""The shop drawing of a plate.

annotations what a kind says of a plate that its shape does not: motion, follower, fits
features    what the shape has: a bore, a keyway, datums
face_view   the main view; `cam_marks` adds what belongs to a cam
edge_view   the second view, or a section
bore_view   the notes, and beside them a keyed or flatted bore, enlarged
listings    the notes and the tables
drawing     lays them out
"""
