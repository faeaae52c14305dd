"""From the wind to a turbine's yield."""
