"""Words, numbers, dates and positions as people write them. It knows nothing of records."""
