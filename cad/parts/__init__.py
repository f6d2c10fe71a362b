"""Parts as data: plates and recipes for solids, with their holes and sections."""
