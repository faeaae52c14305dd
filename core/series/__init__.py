"""Seasonal ARIMA models of a station's record."""
