"""The mathematics of each published mechanism."""
