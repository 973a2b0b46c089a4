import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")

app = Celery("riskportal", include=["assessments.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # for every thread, as the services reach it through current_app
