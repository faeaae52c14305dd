"""Reads wind records from the files that users have."""
