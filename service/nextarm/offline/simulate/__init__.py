"""Running policies in worlds that are drawn from a portfolio's priors."""
