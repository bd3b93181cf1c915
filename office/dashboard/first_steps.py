"""How an office with no policies begins."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from office.dashboard.links import list_url, page_url


def first_steps(user: User) -> list[tuple[str, str]]:
    """Each step with its page, which is blank where the step is someone else's."""
    steps = (
        (_("Dar de alta a cada usuario con su función"), "auth.add_user", list_url("auth_user")),
        (
            _("Anotar los datos y la cuenta de la entidad (Dirección)"),
            "policies.change_insurer",
            list_url("policies_insurer"),
        ),
        (_("Revisar los planes y sus tarifas (Tarifas)"), "tariffs.view_plan", list_url("tariffs_plan")),
        (
            _("Cargar un fichero de declaraciones (Administración)"),
            "policies.import_declarations",
            page_url("policies_declaration_upload"),
        ),
        (
            _("O bien añadir a mano la primera declaración (Administración)"),
            "policies.add_declaration",
            page_url("policies_declaration_add"),
        ),
    )
    return [(text, url if user.has_perm(permission) else "") for text, permission, url in steps]
