"""A station's record, its screening, and what is counted and averaged from it."""
