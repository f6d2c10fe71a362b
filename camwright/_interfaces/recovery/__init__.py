"""`recover`: measurement -> search -> steps -> a new document, a verdict and its report.

`intent` takes them in that order. The fitting itself is in `profiles.recovery`.
"""
