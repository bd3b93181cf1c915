"""What is owed to whom, what holds it back, and the transfers that pay it."""
