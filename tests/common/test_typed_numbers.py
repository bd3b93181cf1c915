"""No field that takes typed text may read `40.000` as 40."""

import re
from pathlib import Path

from django import forms
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import User
from django.urls import get_resolver

from common.forms import NumberField, WholeNumberField

PROJECT = Path(__file__).parents[2]
_STOCK_FIELD = re.compile(r"(?<!case )forms\.(?:Decimal|Float|Integer)Field\((?!.*HiddenInput)")


def misreading(fields):
    # Django's DecimalField and FloatField are IntegerFields.
    return [
        name
        for name, field in fields.items()
        if isinstance(field, forms.IntegerField)
        and not isinstance(field, NumberField | WholeNumberField)
        and not field.widget.is_hidden
    ]


def fields_of(model_admin, request):
    """What the admin makes of the model's fields, without the parent that some forms need first."""
    return admin.ModelAdmin.get_form(model_admin, request, fields=None).base_fields


def descendants(base):
    for child in base.__subclasses__():
        yield child
        yield from descendants(child)


def test_no_admin_form_has_a_stock_number_field(office, rf):
    request = rf.get("/")
    request.user = User.objects.create_superuser("jefa")
    found = {
        model: misreading(fields_of(model_admin, request))
        for model, model_admin in admin.site._registry.items()
        if model_admin.has_add_permission(request) or model_admin.has_change_permission(request)
    }
    assert found
    assert {model: names for model, names in found.items() if names} == {}


def test_no_form_declares_a_stock_number_field():
    assert get_resolver().url_patterns
    found = {
        form: misreading(form.declared_fields)
        for form in descendants(forms.BaseForm)
        if hasattr(form, "declared_fields")
    }
    assert {form: names for form, names in found.items() if names} == {}


def test_no_stock_number_field_is_built_at_run_time():
    folders = [Path(app.path) for app in apps.get_app_configs() if Path(app.path).parent == PROJECT]
    sources = [source for folder in folders for source in folder.rglob("*.py")]
    assert sources
    assert [source for source in sources if _STOCK_FIELD.search(source.read_text("utf-8"))] == []
