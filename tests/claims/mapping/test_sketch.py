import io
import re

import pytest
from pypdf import PdfReader

from claims.mapping.sketch import sketch
from claims.settlements.approval import approve
from claims.settlements.documents import settlement_pdf
from office.roles import MANAGER
from parcels.models import Recinto
from tests.support.outlines import outlined, rectangle
from tests.support.records import hailed_declaration, settled, user_with


def frames_of(*outlines):
    names = [str(number) for number in range(1, len(outlines) + 1)]
    texts = {name: outline.wkt for name, outline in zip(names, outlines, strict=True)}
    return sketch({name: name for name in names}, texts)["frames"]


def sides(shape):
    figures = [float(figure) for figure in re.findall(r"[-\d.]+", shape["path"])]
    return [max(axis) - min(axis) for axis in (figures[::2], figures[1::2])]


def has_sketch(settlement):
    pages = PdfReader(io.BytesIO(settlement_pdf(settlement))).pages
    return any("Croquis de las parcelas" in page.extract_text() for page in pages)


def test_the_scale_bar_measures_both_sides_and_north_is_up():
    (frame,) = frames_of(rectangle(), rectangle(north=120))
    south, north = frame["shapes"]
    metres_per_mm = int(frame["bar_label"].split()[0]) / float(frame["bar"])

    assert [side * metres_per_mm for side in sides(south)] == pytest.approx([200, 100], rel=0.01)
    assert float(north["y"]) < float(south["y"])


def test_neighbours_share_a_frame_and_a_distant_parcel_gets_its_own():
    frames = frames_of(rectangle(), rectangle(east=30_000), rectangle(east=210))

    assert [[shape["label"] for shape in frame["shapes"]] for frame in frames] == [["1", "3"], ["2"]]


@pytest.mark.parametrize("apart", [210, 5_000])
def test_five_hundred_parcels_are_each_drawn_once_and_legibly(apart):
    frames = frames_of(*(rectangle(east=n % 25 * apart, north=n // 25 * apart) for n in range(500)))
    shapes = [shape for frame in frames for shape in frame["shapes"]]

    assert sorted(int(shape["label"]) for shape in shapes) == list(range(1, 501))
    assert min(max(sides(shape)) for shape in shapes) >= 5


def test_a_draft_reads_outlines_live_and_approval_keeps_a_copy(office):
    declaration = hailed_declaration()
    draft = settled(declaration)
    assert not has_sketch(draft)

    outlined(declaration.parcels.get())
    assert has_sketch(draft)
    assert "outlines" not in settled(declaration).heading

    approve(settlement=draft, by=user_with(MANAGER))
    Recinto.objects.update(outline=None)
    assert has_sketch(settled(declaration))


def test_an_outline_learnt_after_approval_is_not_drawn(office):
    declaration = hailed_declaration()
    approved = approve(settlement=settled(declaration), by=user_with(MANAGER))
    outlined(declaration.parcels.get())

    assert not has_sketch(approved)
