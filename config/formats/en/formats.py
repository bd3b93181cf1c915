from config.formats.es.formats import *  # noqa: F403
