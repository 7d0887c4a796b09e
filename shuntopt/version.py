"""The version of the program, and of the files it reads and writes."""

__version__ = "0.1.0"

FORMAT = 1
