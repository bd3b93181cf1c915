"""Yield limits, and what a parcel's past seasons impose on it."""
