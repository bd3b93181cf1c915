from django.utils.translation import gettext_lazy as _

from common.importing.jobs import ImportJob
from common.jobs.kinds import register
from policies.importing.columns import COLUMNS
from policies.importing.loading import import_declarations


@register
class DeclarationImport(ImportJob):
    name = "import_declarations"
    label = _("Carga de declaraciones")
    permission = "policies.import_declarations"
    importer = staticmethod(import_declarations)
    columns = COLUMNS
    admin_pages = "policies_declaration"
