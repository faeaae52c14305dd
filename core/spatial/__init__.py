"""Distances, variograms, trends, kriging, IDW, grids, terrain, validation and siting."""
