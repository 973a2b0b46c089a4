import os
import resource
import statistics
import sys
import time


def timings(action, repeats):
    """In milliseconds, after one run to warm up."""
    action()
    found = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        found.append((time.perf_counter() - began) * 1000)
    return found


def median(action, repeats=7):
    return statistics.median(timings(action, repeats))


def p95(values):
    return statistics.quantiles(values, n=20)[-1]


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def set_up_django():
    """A migrated scratch installation in this process."""
    import django
    from django.core.management import call_command

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import settings
    from django.db import connection

    settings.ALLOWED_HOSTS.append("testserver")
    connection.settings_dict["CONN_MAX_AGE"] = None
    call_command("migrate", verbosity=0)
