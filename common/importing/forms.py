from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.importing.notes import JobNotes
from common.importing.questions import Question, Topic
from common.models import Job
from common.problems import Refused
from common.tables import limits

_MOST_TITLES_ASKED = 200


def decimal_mark_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Separador decimal"),
        required=False,
        choices=[("", _("Deducirlo del fichero")), (",", _("Coma: 1.234,56")), (".", _("Punto: 1,234.56"))],
    )


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Fichero"),
        max_length=200,
        help_text=_("CSV, XLSX, XLS u ODS."),
        widget=forms.FileInput(
            {
                "accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods",
                "data-max-bytes": limits.MAX_BYTES,
                "data-too-large": _("El archivo supera el tamaño máximo. Divídalo en varios."),
            }
        ),
    )
    decimal_mark = decimal_mark_field()


class ReadingForm(forms.Form):
    """How to read a job's file: its decimal mark, what its own titles stand for, and its questions."""

    decimal_mark = decimal_mark_field()

    def __init__(self, job: Job, data: Any = None) -> None:
        super().__init__(data, initial={"decimal_mark": job.params["decimal_mark"]})
        layout, mapping = JobNotes(job).layout(), job.params.get("mapping", {})
        self.titles = list(dict.fromkeys([*mapping, *layout.unknown]))[:_MOST_TITLES_ASKED]
        names = dict.fromkeys([*mapping.values(), *layout.absent])
        for place, title in enumerate(self.titles):
            self.fields[f"column_{place}"] = forms.ChoiceField(
                label=f"«{title}»",
                required=False,
                initial=mapping.get(title),
                choices=[("", _("No cargarla")), *((name, name) for name in names)],
            )
        self._keys: dict[str, str] = {}
        questions = [Question(**question) for question in layout.questions]
        for topic in getattr(job.handler, "topics", ()):
            asked = [question for question in questions if question.topic == topic.name]
            if len(asked) > 1:
                label = _("%(topic)s: todos los casos que deje sin responder") % {"topic": topic.label}
                asked.insert(0, Question(topic.name, label))
            for question in asked:
                self._add_question(question, topic, job.params.get("answers", {}))

    def _add_question(self, question: Question, topic: Topic, given: Mapping[str, str]) -> None:
        name = f"answer_{len(self._keys)}"
        self._keys[name] = question.key
        self.fields[name] = forms.ChoiceField(
            label=question.text,
            required=False,
            initial=given.get(question.key, ""),
            choices=[*topic.choices.items(), ("", _("Sin responder"))],
            widget=forms.RadioSelect,
        )

    @property
    def has_questions(self) -> bool:
        return bool(self.titles or self._keys)

    @property
    def is_sent(self) -> bool:
        """A confirmation may come without it."""
        return any(name in self.data for name in self.fields)

    def answers(self) -> dict[str, Any]:
        if not self.is_valid():
            raise Refused(str(_("Elija una de las opciones de cada lista.")))
        chosen = {title: self.cleaned_data[f"column_{place}"] for place, title in enumerate(self.titles)}
        return {
            "decimal_mark": self.cleaned_data["decimal_mark"],
            "mapping": {title: name for title, name in chosen.items() if name},
            "answers": {
                key: answer for name, key in self._keys.items() if (answer := self.cleaned_data[name])
            },
        }
