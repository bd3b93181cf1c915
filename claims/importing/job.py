from django.utils.translation import gettext_lazy as _

from claims.importing.columns import COLUMNS
from claims.importing.loading import import_appraisals
from common.importing.jobs import ImportJob
from common.jobs.kinds import register


@register
class AppraisalImport(ImportJob):
    name = "import_appraisals"
    label = _("Carga de peritaciones")
    permission = "claims.import_appraisals"
    importer = staticmethod(import_appraisals)
    columns = COLUMNS
    admin_pages = "claims_claim"
