"""The XML inside XLSX and ODS workbooks."""

from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]
Position = tuple[int, int]


@dataclass(slots=True)
class Markup:
    """A sheet's extent and its special cells, by (row, column) from zero."""

    height: int = 0
    width: int = 0
    percentages: set[Position] = field(default_factory=set)
    errors: dict[Position, str] = field(default_factory=dict)

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)


def walk(
    archive: ZipFile,
    path: str,
    on_element: Callable[[str, Attributes], None],
    on_text: Callable[[str], None] | None = None,
    on_end: Callable[[str], None] | None = None,
) -> None:
    """Stream one XML part: a sheet can be far too big to hold as a tree."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = on_element
    parser.CharacterDataHandler = on_text
    parser.EndElementHandler = on_end
    parser.StartDoctypeDeclHandler = _reject_doctype
    with archive.open(path) as part:
        parser.ParseFile(part)


def _reject_doctype(*_declaration: object) -> None:
    raise ValueError("A DTD can expand without bound, and no spreadsheet writes one.")
