from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from common.problems import Refused
from office.roles import AUDITOR, STAFF
from policies.importing.seasons import import_history
from policies.models import HolderSeason
from policies.services.standing import apply_standing
from tests.support.records import make_declaration, make_holder, make_parcel, user_with

HEADER = (
    "nif;linea;cosecha;prima;indemnizacion;bonificacion;cubre_helada;"
    "prima_helada;indemnizacion_helada;provincia"
)


def load(holder, *rows):
    return import_history("\n".join([HEADER, *(f"{holder.nif};{row}" for row in rows)]).encode(), by=None)


@pytest.fixture
def draft(office):
    declaration = make_declaration(state="draft", bonus_pct=-5)
    make_parcel(declaration)
    return declaration


def load_three_frosts(holder):
    """Fruit 14ª gives 15 % for three plans over 135 %; 15ª gives type 2 for frost at 300 %."""
    return load(holder, *(f"300;{year};1.000,00;1500;0;sí;500;1500;Murcia" for year in (2022, 2023, 2024)))


def test_the_record_is_written_on_the_draft_with_its_author(draft):
    load_three_frosts(draft.holder)
    apply_standing(declaration=draft, by=(clerk := user_with(STAFF)))
    assert (draft.bonus_pct, draft.high_loss_type, draft.low_loss, draft.renewal) == (15, 2, False, True)
    assert draft.history.first().history_user == clerk


def test_other_lines_and_the_current_harvest_leave_what_was_typed(draft):
    load(draft.holder, "321;2024;100;0;0;no;;;", "300;2025;100;0;0;no;;;")
    apply_standing(declaration=draft, by=user_with(STAFF))
    assert (draft.bonus_pct, draft.renewal) == (-5, False)


def test_a_record_that_lacks_one_of_our_own_seasons_decides_nothing(draft):
    load_three_frosts(draft.holder)
    make_declaration("fruit-2018", holder=draft.holder)
    assert "2019" in apply_standing(declaration=draft, by=user_with(STAFF)).undecided["bonus_pct"]
    assert draft.bonus_pct == -5


def test_only_staff_apply_it_and_only_to_a_draft(draft):
    with pytest.raises(PermissionDenied):
        apply_standing(declaration=draft, by=user_with(AUDITOR))
    with pytest.raises(Refused, match="borrador"):
        apply_standing(declaration=make_declaration(), by=user_with(STAFF))


def test_the_card_shows_the_difference_until_the_button_is_pressed(draft, signed_in):
    load_three_frosts(draft.holder)
    client = signed_in(STAFF)
    assert "el histórico da «tipo 2»" in client.get(draft.get_absolute_url()).text
    page = client.post(reverse("admin:policies_declaration_standing", args=[draft.pk]), follow=True).text
    assert "el histórico da" not in page
    assert "Medida según la tabla" in page


def test_a_season_is_entered_once_from_the_holders_page(signed_in):
    client, holder = signed_in(STAFF), make_holder()
    url = f"{reverse('admin:policies_holderseason_add')}?holder={holder.pk}"
    typed = {"line": 300, "harvest_year": 2024, "premium": "1.234,50"}
    typed |= dict.fromkeys(["indemnity", "claimed_area_pct", "frost_indemnity"], "0")
    assert "1.234,50" in client.post(url, typed, follow=True).text
    assert "ya tiene esta cosecha" in client.post(url, typed).text
    assert holder.seasons.get().premium == Decimal("1234.50")


def test_a_file_loaded_twice_changes_nothing(draft):
    load_three_frosts(draft.holder)
    assert load_three_frosts(draft.holder).counts["holderseason"].unchanged == 3


def test_a_faulty_file_is_refused_whole_with_every_error(draft):
    with pytest.raises(Refused) as refusal:
        load(
            draft.holder,
            "300;2024;100;0;0;no;;;",
            "301;2023;100;0;0;no;;;",
            "300;2022;0;0;0;no;;;",
            "300;2021;100;5;0;sí;50;6;",
            "300;2024;200;0;0;no;;;",
        )
    places = [(problem.row, problem.field) for problem in refusal.value.problems]
    assert places == [(3, "linea"), (4, "prima"), (5, "indemnizacion_helada"), (6, "prima")]
    assert not HolderSeason.objects.exists()


def test_an_indemnity_with_no_premium_is_loaded_with_a_warning(draft):
    assert [warning.field for warning in load(draft.holder, "300;2024;;50;0;no;;;").warnings] == ["prima"]
