"""Operations that answer with a file."""

from io import BytesIO
from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema

PDF = "application/pdf"


def answers_file(media_type: str, **schema: Any) -> Any:
    return extend_schema(responses={(200, media_type): OpenApiTypes.BINARY}, **schema)


def pdf_response(content: bytes, name: str) -> FileResponse:
    return FileResponse(BytesIO(content), as_attachment=True, filename=name, content_type=PDF)
