import gc
from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "riskportal"

    def ready(self) -> None:
        # Here, not in the package's __init__, so that `riskportal calculate` starts without Celery.
        import_module("riskportal.celery")
        # A large assessment or report is a million objects. At the usual threshold, collecting is a third of its time.
        gc.set_threshold(50_000)
