import atexit
import os
import shutil
import tempfile

os.environ["PEDRISCO_HOME"] = tempfile.mkdtemp(prefix="pedrisco-tests-")
atexit.register(shutil.rmtree, os.environ["PEDRISCO_HOME"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

# Tests in this process run their jobs themselves; those with an `installation` use real workers.
CELERY_BROKER_URL = "memory://"
REDIS_URL = ""
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
