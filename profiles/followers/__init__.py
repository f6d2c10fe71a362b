"""Followers: the pitch curve that each needs, and the forces between cam and follower."""
