"""Postgres tables and transactions, the embedded server and the Redis cache."""
