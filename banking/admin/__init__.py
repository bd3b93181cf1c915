from banking.admin import files, lines

__all__ = ["files", "lines"]
