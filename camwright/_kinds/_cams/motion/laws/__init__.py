"""One class for each family of laws. To add a family, extend `Law` and list it in `families`."""
