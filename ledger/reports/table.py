"""A report as a file."""

from collections.abc import Sequence
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from django.http import FileResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header

from common.problems import Refused
from common.tables.writer import Rows, csv_pieces, save_xlsx

EXTENSIONS = ("csv", "xlsx")


class Table(NamedTuple):
    name: str
    header: Sequence[str]
    rows: Rows

    def save_xlsx(self, output: IO[bytes]) -> None:
        save_xlsx(output, {self.name: (self.header, self.rows)})

    def download(self, extension: str) -> HttpResponseBase:
        filename = f"{self.name}.{extension}"
        if extension == "csv":
            return StreamingHttpResponse(
                csv_pieces(self.header, self.rows),
                content_type="text/csv; charset=utf-8",
                headers={"Content-Disposition": content_disposition_header(True, filename)},
            )
        output = TemporaryFile()  # noqa: SIM115 - the response closes it
        try:
            self.save_xlsx(output)
        except Refused:
            output.close()
            raise
        output.seek(0)
        return FileResponse(output, as_attachment=True, filename=filename)
