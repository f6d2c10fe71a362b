"""Reading users' input: text, quantities, tables and drawings, and the errors about them.

It imports no other room. A table goes from `cells` through `columns` to `points` or `lifts`.
"""
