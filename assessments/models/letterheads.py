from django.db import models

from riskportal.accounts.models import Organisation


class Letterhead(models.Model):
    """What a firm puts on every report. A logo is stored under its hash and never deleted, since revisions name it."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, related_name="+")
    logo = models.CharField(max_length=64, blank=True)
    address = models.TextField(blank=True)
    limitations = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Letterhead of {self.organisation}"

    def particulars(self) -> dict[str, str]:
        return {"logo": self.logo, "address": self.address, "limitations": self.limitations}
