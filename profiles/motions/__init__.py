"""Motions: the laws, and the programme of steps that joins them."""
