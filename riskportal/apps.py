from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "riskportal"

    def ready(self) -> None:
        # Here, not in the package's __init__, so that `riskportal calculate` starts without Celery.
        import_module("riskportal.celery")
