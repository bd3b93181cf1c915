"""History rows for bulk writes, which django-simple-history does not see."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, models
from django.db.models.lookups import IsNull
from django.utils import timezone
from django.utils.translation import gettext_noop

from common.lookups import Among

CREATED, CHANGED, DELETED = "+", "~", "-"
LOADED = gettext_noop("Carga de un fichero")
"""The reason of every version that a load writes, and of no other."""
UNDONE = gettext_noop("Carga deshecha")
_BEFORE_LOAD = gettext_noop("Estado anterior a una carga")


def last_version_id(model: Any) -> int:
    return model.history.aggregate(last=models.Max("history_id", default=0))["last"]


class _Same(models.Lookup[Any]):
    """Equal, or both null."""

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        (left, _none), (right, _none) = compiler.compile(self.lhs), compiler.compile(self.rhs)
        return f"{left} {'IS' if connection.vendor == 'sqlite' else 'IS NOT DISTINCT FROM'} {right}", []


def same_values(model: Any) -> list[models.Lookup[Any]]:
    """Filters for a subquery: between a record and a version of it, whichever of the two is outside."""
    names = [field.attname for field in model.history.model.tracked_fields]
    return [_Same(models.F(name), models.OuterRef(name)) for name in names]


def own_versions(model: Any, field: str = "pk") -> models.QuerySet[Any]:
    """A subquery: the versions of the record that an outer field names, the latest first.

    Compare their `place`, which is their id where no index can see it. After a large load, PostgreSQL's
    statistics are stale, and it would walk all the load's versions once for each record.
    """
    versions = model.history.filter(**{model._meta.pk.attname: models.OuterRef(field)})
    return versions.alias(place=models.F("history_id") + 0).order_by("-place").values("history_id")


def none_in(subquery: models.QuerySet[Any]) -> models.Q:
    """As `~Exists`, which those statistics would turn into a join of every row with every other."""
    return models.Q(IsNull(models.Subquery(subquery.order_by().values("pk")[:1]), True))


def keep_present_versions(model: Any, ids: Sequence[int]) -> None:
    """Before a change, so that it can be undone: records written in bulk may lack their last version."""
    same = own_versions(model).filter(*same_values(model), place=models.OuterRef("last"))
    records = model._base_manager.filter(Among("pk", ids)).alias(
        last=models.Subquery(own_versions(model)[:1])
    )
    if unkept := list(records.filter(none_in(same)).order_by().values_list("pk", flat=True)):
        write_versions(model, unkept, CHANGED, by=None, reason=_BEFORE_LOAD)


def copy_to_history(records: Sequence[models.Model], history_type: str, *, by: User | None) -> None:
    """For saved records of one model, which a load has written."""
    write_versions(type(records[0]), [record.pk for record in records], history_type, by=by, reason=LOADED)


def write_versions(
    model: Any, ids: Sequence[int], history_type: str, *, by: User | None, reason: str
) -> None:
    """Copy records inside the database.

    The library's own helper builds every row again in Python, which takes longer than the records did.
    """
    stamp = {
        "history_date": connection.ops.adapt_datetimefield_value(timezone.now()),
        "history_type": history_type,
        "history_user_id": by.pk if by else None,
        "history_change_reason": reason,
    }
    table, history, key, columns = _names(model)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {history} ({columns}, {', '.join(stamp)}) "
            f"SELECT {columns}, {', '.join(['%s'] * len(stamp))} FROM {table} "
            f"WHERE {key} IN ({_listed(ids)})",
            list(stamp.values()),
        )


def restore_versions(model: Any, versions: Mapping[int, int]) -> None:
    """Give each record, by its id, the values of one of its versions."""
    # The `+ 0` keeps the search on the record's own few versions, instead of on all those listed.
    table, history, key, columns = _names(model)
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} SET ({columns}) = (SELECT {columns} FROM {history} "
            f"WHERE {history}.{key} = {table}.{key} AND history_id + 0 IN ({_listed(versions.values())})) "
            f"WHERE {key} IN ({_listed(versions)})"
        )


def _names(model: Any) -> tuple[str, str, str, str]:
    quote, history = connection.ops.quote_name, model.history.model
    columns = ", ".join(quote(field.column) for field in history.tracked_fields)
    return quote(model._meta.db_table), quote(history._meta.db_table), quote(model._meta.pk.column), columns


def _listed(ids: Iterable[int]) -> str:
    return ", ".join(f"{pk:d}" for pk in ids)
