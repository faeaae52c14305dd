"""Distribution families, estimators, goodness of fit and return levels."""
