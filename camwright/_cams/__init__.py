"""What the kinds with a cam and a follower share."""
