"""A parcel's comarca on a page: asked once for each municipality, and then proposed."""

from typing import Any

from django.utils.translation import gettext as _

from parcels.comarcas import ComarcaNames
from parcels.forms import check_picked_province
from policies.services.comarcas import Place, listed_comarcas, usual_comarcas


class ComarcaAnswers:
    """Shared by the forms of a page, so that one row's answer serves the rows below it."""

    def __init__(self, names: ComarcaNames | None = None) -> None:
        self.names = names or ComarcaNames()
        self.notes: list[str] = []
        """What to tell the user once the page is saved."""
        self._entered: list[tuple[Place, int]] = []

    def proposal(self, place: Place) -> tuple[int | None, str]:
        """The comarca, if any, and where it comes from."""
        if not (number := usual_comarcas([place], entered=self._entered).get(place)):
            return None, ""
        if listed_comarcas({place}):
            return number, _("Según la tabla de municipios")
        return number, _("Según otras parcelas del municipio")

    def complete(self, form: Any, province: int | None, municipality: int | None) -> None:
        """Check the comarca that was picked, or fill in a blank one."""
        check_picked_province(form, province)
        if "comarca" in form.errors:
            return
        picked = form.cleaned_data.get("comarca")
        place = (province, municipality) if province and municipality else None
        is_new = not picked or not form.instance.pk or {"comarca", "sigpac"} & set(form.changed_data)
        usual, source = self.proposal(place) if place and is_new else (None, "")
        if not (number := picked or usual):
            message = _("Elija la comarca. Si no está, añádala antes a la lista de comarcas.")
            form.add_error("comarca", message)
            return
        form.cleaned_data["comarca"] = number
        if province and is_new:
            self._note(form, self.names.warning(province, number))
        if place:
            self._entered.append((place, number))
        if place and usual and usual != picked:
            self._note(form, self._compared(place, picked, usual, source))

    def _compared(self, place: Place, picked: int | None, usual: int, source: str) -> str:
        if picked:
            message = _(
                "Municipio %(town)s. %(source)s, la comarca es %(usual)s, pero ha elegido %(picked)s."
            )
        else:
            message = _("Municipio %(town)s. %(source)s, la comarca es %(usual)s, y se toma esa.")
        return message % {
            "town": "{}:{}".format(*place),
            "source": source,
            "usual": self.names.name(place[0], usual),
            "picked": self.names.name(place[0], picked or usual),
        }

    def _note(self, form: Any, note: str) -> None:
        if note:
            form["comarca"].help_text = note
            if note not in self.notes:
                self.notes.append(note)
