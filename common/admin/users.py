"""Django's own lists of users and groups, which export like any other."""

from typing import Any

from axes.utils import reset
from django.contrib import admin
from django.contrib.auth import admin as stock
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext
from django_otp.plugins.otp_totp.admin import TOTPDevice

from common.admin.exports import ExportingAdmin
from common.admin.search import SearchingAdmin
from common.second_factor import reset_device

# The stock page of a device shows its key. It is imported from its admin module so as to be registered first.
admin.site.unregister([User, Group, TOTPDevice])


def role_name(group: Group) -> str:
    """A group that the office named itself keeps its name."""
    return pgettext("role", group.name)


class RoleFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: Any, model_admin: Any) -> list[tuple[Any, Any]]:
        return [(group.pk, role_name(group)) for group in Group.objects.order_by("name")]


@admin.register(User)
class UserAdmin(SearchingAdmin, ExportingAdmin, stock.UserAdmin):
    actions = ["unlock", "reset_totp"]
    list_filter = ["is_staff", "is_superuser", "is_active", ("groups", RoleFilter)]

    def formfield_for_manytomany(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_manytomany(db_field, request, **kwargs)
        if db_field.name == "groups":
            field.label_from_instance = role_name
        return field

    @admin.action(description=_("Desbloquear el acceso"), permissions=["change"])
    def unlock(self, request: Any, users: QuerySet[User]) -> None:
        for user in users:
            reset(username=user.username)
            self.log_change(request, user, str(_("Acceso desbloqueado.")))
        self.message_user(request, _("Acceso desbloqueado."))

    @admin.action(description=_("Restablecer la verificación en dos pasos"), permissions=["change"])
    def reset_totp(self, request: Any, users: QuerySet[User]) -> None:
        for user in users:
            reset_device(user=user, by=request.user)
            self.log_change(request, user, str(_("Verificación en dos pasos restablecida.")))
        self.message_user(request, _("Verificación en dos pasos restablecida."))


@admin.register(Group)
class GroupAdmin(SearchingAdmin, ExportingAdmin, stock.GroupAdmin):
    list_display = ["shown_name"]

    @admin.display(description=_("nombre"), ordering="name")
    def shown_name(self, group: Group) -> str:
        return role_name(group)
