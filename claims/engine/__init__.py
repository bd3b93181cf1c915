"""The settlement engine: (rulebook, case) to lines and steps. No Django, database, clock or float."""

from claims.engine.answer import Answer
from claims.engine.case import Case
from claims.engine.reader import read_case
from claims.engine.settle import settle

# Raised whenever a change can alter a stored settlement's amounts, so that the two can be told apart.
ENGINE_VERSION = 2

__all__ = ["ENGINE_VERSION", "Answer", "Case", "read_case", "settle"]
