import pytest
from django.contrib.auth.models import Group, Permission, User

from claims.models import Settlement
from common.problems import Refused
from config.demo.season import LOGINS, load_demo
from config.installing import install_reference_data
from config.roles import ROLES, STAFF
from parcels.models import Comarca
from policies.models import Declaration, Holder
from tariffs.models import PlanVersion
from tests.support.records import make_declaration

pytestmark = pytest.mark.usefixtures("office")


def test_setup_again_keeps_what_users_changed():
    Comarca.objects.filter(province=25, number=9).update(name="El Segrià")
    staff = Group.objects.get(name=STAFF.name)
    staff.permissions.remove(Permission.objects.get(codename="delete_holder"))

    assert install_reference_data() == []

    assert Comarca.objects.get(province=25, number=9).name == "El Segrià"
    assert not staff.permissions.filter(codename="delete_holder").exists()
    assert PlanVersion.objects.count() == 5


def test_roles_name_only_permissions_that_exist():
    known = {
        f"{app}.{code}" for app, code in Permission.objects.values_list("content_type__app_label", "codename")
    }

    assert {name for role in ROLES for name in role.may} <= known


def test_the_demo_settles_every_plan_and_gives_each_role_a_new_password():
    first, second = load_demo(), load_demo()

    assert set(LOGINS.values()) == set(ROLES)
    assert not set(first.values()) & set(second.values())
    assert all(
        User.objects.get(username=username).check_password(password) for username, password in second.items()
    )
    assert Settlement.objects.filter(net__gt=0).values("version__plan").distinct().count() == 5
    assert Declaration.objects.filter(settlements=None).count() == 0
    for holder in Holder.objects.all():
        holder.full_clean()


def test_the_demo_keeps_out_of_a_real_office():
    make_declaration()

    with pytest.raises(Refused, match="ya hay datos"):
        load_demo()
