"""Synthetic years from a station's model."""
