"""Django's sessions in the database. Every request reads one, and building that query costs more than running it."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone


class SessionStore(db.SessionStore):  # its name salts the signature of what is stored
    def _get_session_from_db(self) -> Session | None:
        for session in Session.objects.raw("SELECT * FROM django_session WHERE session_key = %s", [self.session_key]):
            if session.expire_date > timezone.now():
                return session
        self._session_key = None
        return None
