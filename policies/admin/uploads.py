from common.importing.uploads import UploadAdmin
from policies.importing.job import DeclarationImport


class DeclarationUploads(UploadAdmin):
    """The page that loads a file of declarations."""

    upload_job = DeclarationImport
