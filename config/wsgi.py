import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from common.bulk import garbage_collector_paused

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

with garbage_collector_paused():
    application = get_wsgi_application()
    get_resolver().check()

# What start-up loads lives as long as the process. Left to the collector, it stalls a page now and then.
gc.collect()
gc.freeze()
