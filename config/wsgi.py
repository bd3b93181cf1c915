import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

application = get_wsgi_application()

# What start-up loads lives as long as the process. Left to the collector, it stalls a page now and then.
get_resolver().check()
gc.collect()
gc.freeze()
