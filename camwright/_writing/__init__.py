"""From an outcome to files: which ones, their bytes, and the folder that they go into.

It may import every room but `_interfaces`.
"""
