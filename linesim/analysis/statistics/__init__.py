"""Estimates with confidence intervals, and histograms."""
