"""The rules of a grant, compiled, on columns. `granting` is the loop that applies them all."""
