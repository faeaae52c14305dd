"""Wind records: reading files, units, aggregation and descriptive statistics."""
