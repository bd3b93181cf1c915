from common.admin.base import BaseAdmin


class DeclarationUploads(BaseAdmin):
    """The page that loads a file of declarations."""
