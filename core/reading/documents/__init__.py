"""JSON files, as the sheets that the same records would give in CSV."""
