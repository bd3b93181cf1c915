from django.contrib.admin.apps import AdminConfig


class PedriscoAdminConfig(AdminConfig):
    default_site = "config.site.PedriscoSite"
