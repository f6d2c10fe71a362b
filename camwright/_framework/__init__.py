"""What a kind is written in: design keys, checks, report blocks, flanks and the Study.

It may import `_reading`.
"""
