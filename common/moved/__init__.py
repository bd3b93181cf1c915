"""Released names keep importing from their old places, with a warning."""
