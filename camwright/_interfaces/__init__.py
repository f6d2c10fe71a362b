"""The ways in: Python, the command line, the live page, and surveys of users' points.

It may import every room, and no room imports it.
"""
