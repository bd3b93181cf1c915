"""Doubts: facts that are missing, contradictory or suspect, and that a person must answer."""
