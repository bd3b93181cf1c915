"""A field added to an appraised record must reach every place that reads or writes such records."""

from dataclasses import fields
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import models

from claims.cases import stored
from claims.engine import case
from claims.fieldwork import inputs, wording
from claims.forms.appraisals import AppraisalForm, FindingsForm
from claims.forms.damages import DamageForm, InstallationDamageForm
from claims.importing import columns
from claims.models import Appraisal, Damage, Findings, InstallationDamage
from claims.models.appraisals import figure_names
from policies.models import InsuredParcel
from tariffs.models import Plan
from tariffs.services.rulebooks import current_rulebook

each_model = pytest.mark.parametrize("model", [Appraisal, Damage, InstallationDamage, Findings])


def missing(model, names):
    return set(figure_names(model)) - set(names)


@each_model
def test_the_engine_reads_it(model):
    record, carried_elsewhere = {
        Appraisal: (case.Parcel, {"sigpac_wrong"}),
        Damage: (case.Damage, set()),
        InstallationDamage: (case.InstallationDamage, {"replacement_value"}),
        Findings: (case.Findings, set()),
    }[model]
    assert missing(model, (field.name for field in fields(record))) == carried_elsewhere


def test_a_case_carries_each_field_of_a_parcel_that_the_engine_reads():
    shared = {field.name for field in fields(case.Parcel)} & {f.name for f in InsuredParcel._meta.fields}
    assert shared - {"id"} == set(stored._PARCEL)


@each_model
def test_a_case_keeps_its_zero_where_blank_means_something_else(model):
    for name in missing(model, stored._ZERO_IS_A_VALUE):
        field = model._meta.get_field(name)
        if field.null and isinstance(field, models.DecimalField | models.IntegerField):
            with pytest.raises(ValidationError):
                field.clean(Decimal(0), None)


@each_model
def test_an_acta_asks_for_it_and_so_does_not_reset_it(office, model):
    asked = {Appraisal: set(), Damage: {"guarantee"}, InstallationDamage: set(), Findings: set()}
    for book in map(current_rulebook, Plan.objects.all()):
        asked[Findings] |= first_names(inputs.findings_groups(book))
        asked[InstallationDamage] |= first_names(inputs.installation_groups(book, risk="hail"))
        for crop in book["crops"].branches:
            groups = inputs.appraisal_groups(book, risk="hail", crop=crop, seedlings=False, notified=True)
            asked[Appraisal] |= first_names(groups)
            asked[Damage] |= first_names(groups, under="production.")
    assert not missing(model, asked[model])


def first_names(groups, under=""):
    paths = (path for group in groups for path in group.inputs if path.startswith(under))
    return {path.removeprefix(under).partition(".")[0] for path in paths}


@each_model
def test_an_acta_prints_it(model):
    facts, worded_apart = {
        Appraisal: (wording._PARCEL, {"expected_kg", "stages", "work"}),
        Damage: (wording._DAMAGE, {"guarantee", "pct", "measure", "pruning", "exclusion"}),
        InstallationDamage: (wording._INSTALLATION, {"exclusion"}),
        Findings: (wording._FINDINGS, {"uninsured_installations"}),
    }[model]
    assert missing(model, (fact.key for fact in facts)) == worded_apart


@pytest.mark.parametrize("form", [AppraisalForm, DamageForm, InstallationDamageForm, FindingsForm])
def test_its_page_has_it(form):
    assert not missing(form._meta.model, (name for _title, names in form.layout for name in names))


@each_model
def test_a_file_has_its_column(model):
    own, read_apart = {
        Appraisal: (columns.APPRAISAL, set()),
        Damage: ((*columns.DAMAGE, columns.EXCLUSION), {"guarantee", "measure"}),
        InstallationDamage: ((*columns.INSTALLATION_DAMAGE, columns.EXCLUSION), set()),
        Findings: (columns.FINDINGS, {"uninsured_installations"}),
    }[model]
    assert missing(model, (column.attribute.partition(".")[0] for column in own)) == read_apart
