"""The estimators of a series."""
