"""What an edit on the page does to a design's data, which stays in its user's own words."""
