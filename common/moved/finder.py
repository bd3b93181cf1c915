"""Serves the table of moved names to Python's import system."""

import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from common.moved.table import MOVED

_LOST_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}


class MovedWarning(DeprecationWarning):
    pass


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name in _LOST_NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _ForwardingLoader(name, spec.origin)
            return spec
        if (new := _new_module(name)) and (spec := find_spec(new)):
            return ModuleSpec(name, _AliasLoader(new), is_package=spec.submodule_search_locations is not None)
        return None


def _new_module(name: str) -> str | None:
    package, _dot, module = name.rpartition(".")
    return MOVED.get(name) or (f"{MOVED[package]}.{module}" if package in MOVED else None)


class _AliasLoader(Loader):
    def __init__(self, new: str) -> None:
        self.new = new

    def exec_module(self, module: ModuleType) -> None:
        # An old package stays an empty one of its own: its modules' names may mean others in the new.
        if not hasattr(module, "__path__"):
            warnings.warn(f"{module.__name__} is now {self.new}", MovedWarning, stacklevel=2)
            sys.modules[module.__name__] = import_module(self.new)


class _ForwardingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_moved_attribute, module.__name__)
        super().exec_module(module)


def _moved_attribute(module: str, name: str) -> Any:
    if not (new := MOVED.get(f"{module}:{name}")):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    warnings.warn(f"{module}:{name} is now {new}", MovedWarning, stacklevel=2)
    return resolve_name(new)


sys.meta_path.insert(0, _Finder())
