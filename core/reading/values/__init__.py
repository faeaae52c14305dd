"""The cells of a plan's columns as speeds, times and what goes with them."""
