"""The types from which every kind is built: keys, checks, report blocks, flanks and the Study.

It may import `_reading`.
"""
