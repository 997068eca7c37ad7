"""From a log to a portfolio: its settings, priors and file, and loading it with its history."""
