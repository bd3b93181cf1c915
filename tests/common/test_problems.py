from common.problems import Problem, condensed, row_ranges


def test_rows_are_named_as_ranges():
    assert row_ranges([9, 3, 4, 5, 12]) == "3–5, 9, 12"
    assert row_ranges(range(0, 100, 2)).endswith("36, 38…")


def test_one_wrong_value_on_many_rows_is_one_message():
    [only] = condensed(Problem("No existe.", row, "plan", "fruta") for row in range(2, 11))
    assert str(only) == "fila 2, plan, «fruta»: No existe. Otras filas con lo mismo: 8 (3–10)."


def test_a_whole_column_of_wrong_figures_is_one_message():
    assert len(condensed(Problem("Sin coma.", row, "kg", f"{row}.5") for row in range(2, 20))) == 1


def test_different_words_are_different_causes():
    problems = [Problem("No se reconoce.", row, "cultivo", f"Planta {row}") for row in range(2, 20)]
    assert condensed(problems) == problems
