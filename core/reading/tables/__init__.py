"""Finds the tables in a sheet of cells, and what each of their columns holds."""
