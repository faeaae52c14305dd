"""Ordinary and residual kriging: the model, its trend, the plain solvers and their neighbours."""
