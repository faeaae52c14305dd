"""The reports' charts and maps."""
