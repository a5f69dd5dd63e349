"""Figures in matplotlib, and the notebook display of results."""
