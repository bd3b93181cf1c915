from common.admin.base import BaseAdmin


class AppraisalUploads(BaseAdmin):
    """The page that loads a file of appraisals."""
