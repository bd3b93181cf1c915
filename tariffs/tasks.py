"""Importing this module registers its kinds of job."""

import tariffs.services.loads  # noqa: F401
