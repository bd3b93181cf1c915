"""A claim from its notice to its visit: cover, deadlines, adjusters and state."""
