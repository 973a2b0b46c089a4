"""Background jobs, and the rules of review."""

from riskportal import environment as env

from .hosting import DATA_DIR

JOB_SILENCE_SECONDS = env.whole_number("RISKPORTAL_JOB_SILENCE_SECONDS", 60)
LONG_JOBS_AT_ONCE = env.whole_number("RISKPORTAL_LONG_JOBS", 2)
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_SOFT_TIME_LIMIT, CELERY_TASK_TIME_LIMIT = 330, 360  # past the five minutes of a short job
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "schedule")
CELERY_BEAT_SYNC_EVERY = 1  # so that the age of that file shows the scheduler to be alive
CELERY_BEAT_SCHEDULE = {"sweep": {"task": "assessments.tasks.sweep", "schedule": JOB_SILENCE_SECONDS / 2}}

# Whether a reviewer may decide on their own organisation's work, provided that they took no part in it.
COLLEAGUES_MAY_REVIEW = env.flag("RISKPORTAL_COLLEAGUES_MAY_REVIEW")
