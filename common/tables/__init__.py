"""The one reader for every import, and the writers for every export."""

from common.tables.cells import Cell, Percentage, Unreadable
from common.tables.columns import Column, Kind
from common.tables.reader import HiddenRows, Row, Table, TableReader, read_table, table_from_cells
from common.tables.sheet import Sheet
from common.tables.sheets import read_sheets
from common.tables.writer import write_csv, write_xlsx

__all__ = [
    "Cell",
    "Column",
    "HiddenRows",
    "Kind",
    "Percentage",
    "Row",
    "Sheet",
    "Table",
    "TableReader",
    "Unreadable",
    "read_sheets",
    "read_table",
    "table_from_cells",
    "write_csv",
    "write_xlsx",
]
