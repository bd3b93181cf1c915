from claims.importing.job import AppraisalImport
from common.importing.uploads import UploadAdmin


class AppraisalUploads(UploadAdmin):
    """The page that loads a file of appraisals."""

    upload_job = AppraisalImport
