"""The maths: belief models, policies and bounds. Arrays in, arrays out."""
