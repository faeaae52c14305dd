"""Ordinary and residual kriging: the model, its trend, the solvers and their neighbours."""
