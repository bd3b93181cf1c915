from datetime import date
from decimal import Decimal

import pytest

from common.problems import Refused
from common.tables import Column, Kind, limits, read_sheets, read_table

COLUMNS = [
    Column("poliza", aliases=("policy",), required=True),
    Column("kg", Kind.NUMBER),
    Column("dano_pct", Kind.PERCENT),
    Column("fecha_siniestro", Kind.DATE),
    Column("parcela", Kind.INTEGER),
    Column("helada", Kind.FLAG),
]
TEXT = "Póliza;kg;Daño %;Fecha de siniestro\r\nÑ-1;40.000;12,5 %;07/08/2025\r\n"


def read(text, columns=COLUMNS, **options):
    return read_table(text.encode(), columns, **options)


def places(table):
    return [(problem.row, problem.field, problem.value) for problem in table.problems]


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
        TEXT.replace(";", "\t").encode(),
        TEXT.replace("\r\n", "\r").encode(),
        TEXT.replace("\r\n", ";\n").encode(),
        TEXT.replace(";", " ; ").rstrip().encode(),
        f"sep=|\n{TEXT.replace(';', '|')}".encode(),
        f"Póliza: todas, de 2025, por fecha\n\n{TEXT};;;\n".encode(),
        'FECHA_SINIESTRO,dano_pct,KG,Policy\n2025-08-07,12.5,"40,000",Ñ-1\n'.encode(),
    ],
)
def test_every_way_of_saving_a_table_gives_the_same_row(content):
    table = read_table(content, COLUMNS)
    assert table.problems == []
    assert [list(row.values.values()) for row in table.rows] == [
        ["Ñ-1", 40000, Decimal("12.5"), date(2025, 8, 7), None, None]
    ]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    table = read('sep=;\nInforme\n\npoliza;notas\nA;"dos\nlíneas"\n\nB;\n')
    assert [row.number for row in table.rows] == [4, 6]
    assert (table.present, table.unknown_headers) == ({"poliza"}, ["notas"])


def test_every_faulty_cell_is_listed_with_its_place():
    table = read("poliza;kg;dano_pct;parcela;helada\n;5 %;3 €;1,5;tal vez\nB;;;2;no\n")
    assert places(table) == [
        (2, "poliza", ""),
        (2, "kg", "5 %"),
        (2, "dano_pct", "3 €"),
        (2, "parcela", "1,5"),
        (2, "helada", "tal vez"),
    ]
    assert [(row["parcela"], row["helada"], "kg" in row.faulty) for row in table.rows] == [
        (None, None, True),
        (2, False, False),
    ]


def test_a_column_parser_converts_values_and_its_refusal_is_placed():
    def half(number):
        if number % 2:
            raise Refused("Debe ser par.")
        return number // 2

    table = read("n\n8\n3\n", [Column("n", Kind.INTEGER, parse=half)])
    assert [row["n"] for row in table.rows] == [4, None]
    assert [str(problem) for problem in table.problems] == ["fila 3, n, «3»: Debe ser par."]


@pytest.mark.parametrize(("clue", "expected"), [("0,5", "12500"), ("0.5", "12.5"), ("0.500", "12.5")])
def test_one_clear_number_anywhere_settles_the_decimal_mark(clue, expected):
    assert read(f"poliza;kg;dano_pct\nA;12.500;\nB;;{clue}\n").rows[0]["kg"] == Decimal(expected)


def test_a_number_that_could_be_either_is_asked_about():
    text = "poliza;kg\n1.5;12.500\nB;40\n"
    table = read(text)
    assert [row["kg"] for row in table.rows] == [None, 40]
    assert "¿Es 12500 o 12,5?" in str(table.problems[0])
    assert read(text, decimal_mark=",").rows[0]["kg"] == 12500
    assert read(text, decimal_mark=".").rows[0]["kg"] == Decimal("12.5")


def test_a_number_against_the_files_decimal_mark_is_a_problem():
    assert places(read("poliza;kg\nA;0,5\nB;1,5\nC;2.5\n")) == [(4, "kg", "2.5")]


def test_a_single_column_keeps_its_decimal_commas():
    assert read("kg\n1,5\n2,5\n", [Column("kg", Kind.NUMBER)]).rows[0]["kg"] == Decimal("1.5")


@pytest.mark.parametrize("line", ["A,35,75,", "A,35,75,2"])
def test_a_row_shifted_by_an_unquoted_comma_is_not_read(line):
    table = read(f"poliza,dano_pct,kg\n{line}\n")
    assert table.rows == []
    assert "fila 2" in str(table.problems[0])
    assert "más celdas" in str(table.problems[0])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "vacío"),
        (b"\xef\xbb\xbf\n;;\n", "vacío"),
        (bytes(range(256)) * 4, "no es una tabla"),
        (b"%PDF-1.7\n", "no es una tabla"),
        (b"<html><table><tr><td>poliza", "cortado"),
        (b"a;b\n1;2\n", "cabecera.*poliza"),
        (b"kg\n1\n", "poliza: Falta esta columna"),
        (b"poliza;Policy\nA;B\n", "repetida"),
        (b'poliza;kg\nA;1\n"B;2\nC;3\n', "fila 3: Hay comillas"),
        (b"poliza;kg;parcela\nA;1000;1\nB;10", "fila 3: El archivo parece cortado"),
        ("póliza\nA\n".encode() + "Ñ\n".encode("cp1252"), "línea 3"),
        (TEXT.encode("utf-16")[:-1], "ilegibles"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refused, match=cause):
        read_table(content, COLUMNS)


def test_the_row_limit_leaves_out_the_header_and_trailing_blanks(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    assert len(read("poliza\nA\nB\n\n\n").rows) == 2
    with pytest.raises(Refused, match="más de 2 filas"):
        read("poliza\nA\nB\nC\n")


def test_a_file_over_100_megabytes_is_refused():
    with pytest.raises(Refused, match="100 MB"):
        read_table(bytes(100 * 2**20 + 1), COLUMNS)


@pytest.mark.parametrize("content", [b"a;b\n1,5;\n", b'a,b\n"1,5",\n'])
def test_a_csv_file_is_one_unnamed_sheet(content):
    assert read_sheets(content) == {"": [["a", "b"], ["1,5", None]]}


def test_texts_that_look_the_same_are_the_same():
    assert {row["poliza"] for row in read("poliza\nÑ 1\n N\u0303\u00a01 \n").rows} == {"Ñ 1"}


@pytest.mark.parametrize("whole", ["300.0", "300,00", "3.00E+02"])
def test_a_whole_number_with_a_mark_does_not_outvote_the_decimals(whole):
    table = read(f"poliza;kg;parcela\nA;0,5;{whole}\nB;12.500;{whole}\n")
    assert [(row["kg"], row["parcela"]) for row in table.rows] == [(Decimal("0.5"), 300), (12500, 300)]


def test_mixed_decimal_marks_are_named_as_the_cause():
    assert "mezcla la coma y el punto" in read("poliza;kg\nA;0,5\nB;1,5\nC;2.5\n").problems[0].message
