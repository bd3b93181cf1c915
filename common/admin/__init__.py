from common.admin import jobs  # noqa: F401
