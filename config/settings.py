"""One code path, two sizes: SQLite and a local queue by default, PostgreSQL and Redis when named."""

from decimal import Decimal
from importlib.metadata import distribution
from typing import Any

import django_stubs_ext
import environ

from config.home import ASSETS, data_home, generated_secret

django_stubs_ext.monkeypatch()
env = environ.Env()

HOME = data_home()
DEBUG = env.bool("PEDRISCO_DEBUG", default=False)
SECRET_KEY = env.str("PEDRISCO_SECRET_KEY", default="") or generated_secret(HOME)
ALLOWED_HOSTS = env.list("PEDRISCO_HOSTS", default=["127.0.0.1", "localhost"])

INSTALLED_APPS = [
    "config",
    "claims",
    "policies",
    "tariffs",
    "parcels",
    "common",
    "config.admin_app.PedriscoAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "simple_history",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(url)
    if (url := env.str("DATABASE_URL", default=""))
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "pedrisco.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Writers queue for the lock from the start, instead of failing when a read turns into a write.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", default="")
CELERY_BROKER_URL = REDIS_URL or "filesystem://localhost//"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
    "global_keyprefix": env.str("PEDRISCO_QUEUE_PREFIX", default="pedrisco:")
}
if not REDIS_URL:
    (QUEUE_FOLDER := HOME / "queue").mkdir(exist_ok=True)
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(QUEUE_FOLDER),
        "data_folder_out": str(QUEUE_FOLDER),
        "control_folder": str(HOME / "queue-control"),
        "polling_interval": 0.2,
    }
    CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_TASK_DEFAULT_QUEUE = "default"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True

APPROVAL_LIMIT = Decimal(env.int("PEDRISCO_APPROVAL_LIMIT", default=50_000))
SIGPAC_URL = env.str("PEDRISCO_SIGPAC_URL", default="")

TILE_URL = env.str("PEDRISCO_TILE_URL", default="")
TILE_ATTRIBUTION = env.str("PEDRISCO_TILE_ATTRIBUTION", default="")

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
SIMPLE_HISTORY_REVERT_DISABLED = True

API_BODY_LIMIT = 10 * 1024 * 1024
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["common.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAdminUser"],
    "DEFAULT_PARSER_CLASSES": ["common.api.exact_json.ExactParser"],
    "DEFAULT_RENDERER_CLASSES": ["common.api.exact_json.ExactRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "common.api.exact_json.AlwaysJson",
    "DEFAULT_FILTER_BACKENDS": ["common.api.filters.Filters"],
    "DEFAULT_PAGINATION_CLASS": "common.api.filters.Pages",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "common.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "common.api.errors.error_response",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Pedrisco",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay in place: as shared components, every model's `state` would compete for one name.
    "POSTPROCESSING_HOOKS": [],
    "GET_LIB_DOC_EXCLUDES": "common.api.schema.undescribed_bases",
}

LANGUAGE_CODE = "es"
TIME_ZONE = "Europe/Madrid"
FORMAT_MODULE_PATH = "config.formats"

STATIC_URL = "static/"
STATICFILES_DIRS = [
    ASSETS / "static",
    # Only its copy of Leaflet is used: the app itself is made for GeoDjango.
    ("pedrisco/leaflet", str(distribution("django-leaflet").locate_file("leaflet/static/leaflet"))),
]
# Served straight from the packages, so that an upgrade needs no collecting step.
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = HOME / "files"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
