"""Variogram models, experimental lags, fitting and the model file."""
