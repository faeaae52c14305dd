"""The faults of instruments that show in one series of speeds, as an analyst finds them by eye."""
