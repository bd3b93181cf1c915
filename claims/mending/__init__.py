"""Putting right, in one step, the slips that doubts bring to light. Each has its own way back."""
