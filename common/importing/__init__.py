"""What every file import shares: checking rows, writing in bulk, its command, its job and its page."""
