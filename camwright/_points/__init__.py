"""Reading tables of points, as people really save them."""
