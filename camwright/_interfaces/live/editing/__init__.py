"""How an edit on the page changes a design's data, in the keys and units that the user chose."""
