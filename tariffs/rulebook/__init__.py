"""A plan's tables as frozen, searchable rules. Free of Django, so that the engine can be too."""
