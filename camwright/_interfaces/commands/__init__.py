"""The command line's commands: thin layers over the other fronts."""
