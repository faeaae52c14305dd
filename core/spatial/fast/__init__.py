"""Quicker ways to the same numbers. Each is optional, and is tested against the plain path."""
