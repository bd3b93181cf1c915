from tariffs.admin import plans, versions

__all__ = ["plans", "versions"]
