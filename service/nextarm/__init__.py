"""A decision service that splits a live ad budget between campaigns."""
