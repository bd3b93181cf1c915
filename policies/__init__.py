import common.moved.finder  # noqa: F401
