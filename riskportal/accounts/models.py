from typing import ClassVar

from django.contrib.auth.models import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.crypto import salted_hmac


class Organisation(models.Model):
    """A firm or agency. Its practitioners share their projects."""

    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="one_organisation_a_name")]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    PRACTITIONER = "practitioner"
    REVIEWER = "reviewer"
    MANAGER = "manager"
    ADMINISTRATOR = "administrator"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.select_related("organisation").get(email=(username or "").strip().lower())


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    role = models.CharField(max_length=20, choices=Role)
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="people")
    qualifications = models.CharField(
        max_length=200, blank=True, help_text="Printed after your name on reports, such as BE (Civil), CPEng."
    )
    is_active = models.BooleanField(default=True)
    proposed_email = models.EmailField(blank=True, default="", help_text="From an administrator, until accepted.")
    session_epoch = models.PositiveIntegerField(default=0, help_text="Raised to end every session and password link.")

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(role="practitioner", organisation=None), name="practitioner_has_organisation"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_practitioner(self) -> bool:
        return self.role == Role.PRACTITIONER

    @property
    def is_reviewer(self) -> bool:
        return self.role == Role.REVIEWER

    @property
    def is_manager(self) -> bool:
        return self.role == Role.MANAGER

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    @property
    def is_invited(self) -> bool:
        """Nobody has taken the account up yet."""
        return not self.has_usable_password() and not self.last_login

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        # Django's own until the epoch is first raised, so that sessions outlast an upgrade.
        usual = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        return (
            salted_hmac(usual, str(self.session_epoch), secret, algorithm="sha256").hexdigest()
            if self.session_epoch
            else usual
        )

    def on_record(self) -> dict[str, str]:
        """Who they are today, for records that must not change when their profile does."""
        organisation = self.organisation.name if self.organisation else ""
        return {"name": self.name, "qualifications": self.qualifications, "organisation": organisation}


class ApiToken(models.Model):
    """Only the hash is kept, so the token is shown once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    read_only = models.BooleanField(default=False)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()
