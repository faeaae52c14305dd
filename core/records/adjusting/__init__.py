"""What makes screened records comparable with each other, and with the wind that a turbine meets."""
