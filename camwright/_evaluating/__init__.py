"""From a design file to its outcome: loading, the checks that every part gets, and advice.

It may import `_kinds`, `_framework` and `_reading`.
"""
