import pytest
from django.core.exceptions import PermissionDenied

from common.problems import Refused
from office.roles import AUDITOR, STAFF
from parcels.models import Recinto
from policies.models import InsuredParcel
from policies.services.edits import remove_record, save_records
from tests.support.issuing import draft, issue
from tests.support.records import make_declaration, make_parcel, user_with


def test_new_kilos_forget_the_adjustment_and_a_new_reference_is_registered(office):
    clerk, parcel = user_with(STAFF), make_parcel(make_declaration(), requested_kg=50000)
    parcel.sigpac = "25:900:0:0:7:7:7"
    save_records([parcel], by=clerk)
    assert InsuredParcel.objects.get().requested_kg == 50000
    assert Recinto.objects.filter(reference="25:900:0:0:7:7:7").exists()

    parcel.insured_kg = 30000
    save_records([parcel], by=clerk)
    assert InsuredParcel.objects.get().requested_kg is None
    assert parcel.history.first().history_user == clerk


def test_one_refused_record_stores_none(office):
    declaration = make_declaration()
    sound, unknown = make_parcel(declaration), make_parcel(declaration)
    sound.insured_kg, unknown.crop = 1, "almond"
    with pytest.raises(Refused, match="almond"):
        save_records([sound, unknown], by=user_with(STAFF))
    assert set(declaration.parcels.values_list("insured_kg", "crop")) == {(40000, "peach")}


def test_an_issued_policy_is_closed_even_to_a_record_read_before_it_was_issued(office):
    clerk, declaration = user_with(STAFF), draft()
    earlier, parcel = type(declaration).objects.get(), declaration.parcels.get()
    issue(declaration, clerk)
    parcel.price += 1
    for record in (earlier, parcel):
        with pytest.raises(Refused, match="ya está emitida"):
            save_records([record], by=clerk)
        with pytest.raises(Refused, match="ya está emitida"):
            remove_record(record, by=clerk)


def test_a_reader_writes_nothing(office):
    auditor, parcel = user_with(AUDITOR), make_parcel(make_declaration())
    with pytest.raises(PermissionDenied):
        save_records([parcel], by=auditor)
    with pytest.raises(PermissionDenied):
        remove_record(parcel, by=auditor)
