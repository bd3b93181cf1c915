"""Signed actas that wait for the office. Their author may read them too."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from claims.admin.inspections import SignedActaAdmin
from claims.fieldwork.access import claims_visible_to, kept_visible_to
from claims.fieldwork.kept import resolution
from claims.fieldwork.kept.comparison import comparison_of, stored_digest
from claims.fieldwork.kept.sent import notes_of
from claims.fieldwork.photo_checks import checked_photos
from claims.models import Claim, KeptActa
from claims.models.kept_actas import KEPT_ACTA_WORKFLOW
from claims.notices.visits import INSPECT, name_of
from common.admin.base import require
from common.admin.panels import panel
from common.admin.steps import ask_first
from common.templatetags.pedrisco import badge

_TONES = {"kept": "warning", "applied": "ok", "discarded": "closed"}


class ComparedForm(forms.Form):
    compared = forms.CharField(widget=forms.HiddenInput)


def _state_badge(kept: KeptActa) -> str:
    return badge(_TONES[kept.state], kept.get_state_display())


@panel(Claim, "claims/panels/kept_actas.html", "claims.view_keptacta", place=10)
def kept_actas(claim: Claim) -> dict[str, Any]:
    listed = claim.kept_actas.select_related("author").defer("text")
    return {"kept_actas": [(kept, _state_badge(kept)) for kept in listed]}


@admin.register(KeptActa)
class KeptActaAdmin(SignedActaAdmin):
    list_display = ["acta", "policy", "holder", "author", "received_at", "cause", "situation"]
    list_filter = ["state"]
    empty_hint = _("No hay actas retenidas. Aquí llegan las actas firmadas que no se pueden aplicar.")

    @admin.display(description=_("acta"), ordering="pk")
    def acta(self, kept: KeptActa) -> str:
        return str(kept)

    @admin.display(description=_("motivo"))
    def cause(self, kept: KeptActa) -> str:
        return kept.problems[0]["message"]

    @admin.display(description=_("estado"), ordering="state")
    def situation(self, kept: KeptActa) -> str:
        return _state_badge(kept)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_view_permission(request, obj) or request.user.has_perm(INSPECT)

    def get_queryset(self, request: HttpRequest) -> QuerySet[KeptActa]:
        return super().get_queryset(request).filter(kept_visible_to(request.user))

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/apply/", self.apply_view, "apply"),
            self.route("<int:object_id>/set-aside/", self.set_aside_view, "set_aside"),
            self.route("<int:object_id>/restore/", self.restore_view, "restore"),
            self.route("<int:object_id>/signature/", self.signature_view, "signature"),
            self.route("<int:object_id>/photos/<int:photo_id>/", self.photo_view, "photo"),
            *super().get_urls(),
        ]

    def summary_context(self, request: HttpRequest, record: KeptActa) -> dict[str, Any]:
        may_resolve = request.user.has_perm(resolution.RESOLVE)
        is_open = record.state == KeptActa.State.KEPT
        comparison = comparison_of(record)
        return {
            "badge": _state_badge(record),
            "comparison": comparison,
            "problems": dict.fromkeys(map(comparison.placed, [*record.problems, *record.unread_files])),
            # Once the claim is another's, its author sees only what they sent.
            "compares": not record.inspection_id
            and claims_visible_to(request.user).filter(pk=record.claim_id).exists(),
            "signed_at": notes_of(record).signed_at,
            "moves": KEPT_ACTA_WORKFLOW.available(record) if may_resolve else (),
            "bar": resolution.bar_to_applying(record) if may_resolve and is_open else "",
            "photos": [
                (self.url("photo", record.pk, photo.pk), photo.parcel and photo.parcel.number, remarks)
                for photo, remarks in checked_photos(record.photos.select_related("parcel", "inspection"))
            ],
        }

    def apply_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        kept = self._to_resolve(request, object_id)
        return ask_first(
            self,
            request,
            kept,
            _("Aplicar como se firmó"),
            partial(resolution.apply_as_signed, kept=kept),
            # Read before the figures, so that it never vouches for later ones than were shown.
            initial={"compared": stored_digest(kept)},
            effects=_effects_of_applying(kept),
            form_class=ComparedForm,
            bar=resolution.bar_to_applying(kept),
            is_grave=True,
        )

    def set_aside_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        kept = self._to_resolve(request, object_id)
        effects = [
            _("No se aplicará, y dejará de detener la póliza. Se conserva entera, y se puede recuperar.")
        ]
        service = partial(resolution.set_aside, kept=kept)
        return ask_first(self, request, kept, _("Apartar el acta"), service, effects=effects)

    def restore_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        kept = self._to_resolve(request, object_id)
        effects = [_("Volverá a estar por resolver, y detendrá la aprobación y el pago de la póliza.")]
        service = partial(resolution.restore, kept=kept)
        return ask_first(self, request, kept, _("Recuperar el acta"), service, effects=effects)

    def _to_resolve(self, request: HttpRequest, object_id: int) -> KeptActa:
        require(request, resolution.RESOLVE)
        return self.visible_object(request, object_id)


def _effects_of_applying(kept: KeptActa) -> list[str]:
    comparison = comparison_of(kept)
    message = gettext("Constará como acta de %(author)s, con la fecha y la firma que trae.")
    effects = [message % {"author": name_of(kept.author)}]
    if kept.claim.adjuster_id != kept.author_id:
        effects.append(gettext("El siniestro ya no es suyo, y no cambiará de perito."))
    if comparison.claim_has_changed:
        effects.append(
            gettext(
                "Han cambiado el riesgo, las fechas o las parcelas del siniestro, o hay un acta posterior."
            )
        )
    for part in comparison.parts:
        if part.has_changed:
            changed = gettext("%(part)s: sus datos han cambiado desde la visita.") % {"part": part.title}
            effects.append(f"{changed} {part.stored}")
        effects += [
            gettext("%(part)s: «%(fact)s» pasará de «%(stored)s» a «%(signed)s».")
            % {
                "part": part.title,
                "fact": row.label,
                "stored": row.stored or "—",
                "signed": row.signed or "—",
            }
            for row in part.rows
            if row.differs and (row.stored or part.has_changed) and not row.name.startswith("policy.")
        ]
    if kept.unread_files:
        effects.append(gettext("Irá sin las imágenes que no se pudieron leer."))
    if followers := resolution.followers_of(kept):
        message = gettext("Después se aplicarán, si nada más lo impide, las que la siguen: %(actas)s.")
        effects.append(message % {"actas": "; ".join(map(str, followers))})
    return [*effects, gettext("Un acta aplicada solo se revisa con una versión nueva.")]
