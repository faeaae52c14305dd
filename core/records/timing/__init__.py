"""A record in time: its step, what it covers, and how much each row counts."""
