"""The commands: thin layers over the other interfaces."""
