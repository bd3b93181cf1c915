import pytest
from django.contrib.auth.models import Group, Permission

from office.reference_data import install_reference_data
from office.roles import ROLES, STAFF
from parcels.models import Comarca
from tariffs.models import PlanVersion

pytestmark = pytest.mark.usefixtures("office")


def test_setup_again_keeps_what_users_changed():
    Comarca.objects.filter(province=25, number=9).update(name="El Segrià")
    staff = Group.objects.get(name=STAFF.name)
    staff.permissions.remove(Permission.objects.get(codename="delete_holder"))

    assert install_reference_data() == []

    assert Comarca.objects.get(province=25, number=9).name == "El Segrià"
    assert not staff.permissions.filter(codename="delete_holder").exists()
    assert PlanVersion.objects.count() == 5


def test_setup_adds_the_comarcas_that_an_office_never_had_but_none_that_it_deleted():
    Comarca.objects.filter(province=25, number__in=[1, 2]).delete()
    Comarca.history.filter(province=25, number=1).delete()

    install_reference_data()

    assert Comarca.objects.get(province=25, number=1).name == "Valle de Arán"
    assert not Comarca.objects.filter(province=25, number=2).exists()


def test_roles_name_only_permissions_that_exist():
    known = {
        f"{app}.{code}" for app, code in Permission.objects.values_list("content_type__app_label", "codename")
    }

    assert {name for role in ROLES for name in role.may} <= known
