"""Seasonal ARIMA for any evenly spaced series. It knows nothing of wind."""
