"""The money rules. Nothing here does I/O: the time and the seed are arguments."""
