"""Django's own lists of users and groups, which export like any other."""

from django.contrib import admin
from django.contrib.auth import admin as stock
from django.contrib.auth.models import Group, User

from common.admin.exporting import ExportingAdmin

admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(ExportingAdmin, stock.UserAdmin):
    pass


@admin.register(Group)
class GroupAdmin(ExportingAdmin, stock.GroupAdmin):
    pass
