"""Reading the words, numbers and dates that people type."""
