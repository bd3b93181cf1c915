from common.admin import jobs, tokens, users  # noqa: F401
