"""Stored declarations and appraisals as the cases that the engine reads."""
