"""The adjuster's app."""
