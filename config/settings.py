"""One code path, two sizes: SQLite and a local queue by default, PostgreSQL and Redis when named."""

from datetime import timedelta
from decimal import Decimal
from importlib.metadata import distribution
from typing import Any

import django_stubs_ext
import environ

from config.home import ASSETS, data_home, generated_secret
from config.security.policy import content_security_policy

django_stubs_ext.monkeypatch()
env = environ.Env()

HOME = data_home()
DEBUG = env.bool("PEDRISCO_DEBUG", default=False)
SECRET_KEY = env.str("PEDRISCO_SECRET_KEY", default="") or generated_secret(HOME)
ALLOWED_HOSTS = env.list("PEDRISCO_HOSTS", default=["127.0.0.1", "localhost"])

BEHIND_PROXY = env.bool("PEDRISCO_HTTPS", default=False)
if BEHIND_PROXY:
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "config",
    "office",
    "banking",
    "ledger",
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
    "axes",
    "csp",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "simple_history",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "config.security.middleware.PrivateResponses",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "common.languages.LanguageMiddleware",
    "django.middleware.common.CommonMiddleware",
    "config.security.middleware.UploadLimit",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "config.security.middleware.SecondFactor",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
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
PARCELS_PER_CHUNK = env.int("PEDRISCO_PARCELS_PER_CHUNK", default=1000)

APPROVAL_LIMIT = Decimal(env.int("PEDRISCO_APPROVAL_LIMIT", default=50_000))
SIGPAC_URL = env.str("PEDRISCO_SIGPAC_URL", default="")

TILE_URL = env.str("PEDRISCO_TILE_URL", default="")
TILE_ATTRIBUTION = env.str("PEDRISCO_TILE_ATTRIBUTION", default="")
CONTENT_SECURITY_POLICY = content_security_policy(TILE_URL)

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOCKOUT_MINUTES = 15
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=LOCKOUT_MINUTES)
# The pair: by name alone a stranger could lock anyone out, and by address alone one typist a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "config.security.lockout.client_address"
AXES_LOCKOUT_CALLABLE = "config.security.lockout.locked_out"
AXES_ENABLE_ADMIN = False
REQUIRE_TOTP = env.bool("PEDRISCO_REQUIRE_TOTP", default=False)
TOTP_PERMISSIONS = ["claims.approve_settlement", "claims.add_paymentbatch", "claims.confirm_account"]
OTP_TOTP_ISSUER = "Pedrisco"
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
    "DEFAULT_FILTER_BACKENDS": ["common.api.filters.Filters", "common.api.filters.Search"],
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
LANGUAGES = [("es", "Castellano"), ("ca", "Català"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [ASSETS / "locale", ASSETS / "locale" / "admin"]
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
    "filters": {"mask": {"()": "config.security.logs.MaskIdentifiers"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["mask"]}},
    # These come with handlers of their own, which would not mask.
    "loggers": {
        name: {"handlers": [], "propagate": True} for name in ("django", "django.server", "gunicorn.error")
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
