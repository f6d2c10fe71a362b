"""The loads on a cam.

`base` is what any kind states of them, and `stress`, `roller` and `drive` judge that.
`running` and `follower` are the usual follower's, which `separation` and `vibration` judge too.
"""
