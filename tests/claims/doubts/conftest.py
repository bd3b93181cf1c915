import pytest

from tests.support.desks import Desks


@pytest.fixture
def desks(office, monkeypatch, settings, tmp_path):
    """Laying out a PDF would take longer than all the rest."""
    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr("claims.settlements.documents.render_pdf", lambda *_, **__: b"%PDF")
    return Desks()
