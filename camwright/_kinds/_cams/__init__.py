"""What the kinds with a cam and a follower share: contacts, limits, loads, hubs and rails.

It imports no kind.
"""
