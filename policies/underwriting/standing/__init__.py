"""What a holder's record gives a declaration: bonus, high-loss type, low-loss status and renewal."""
