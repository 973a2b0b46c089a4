"""Checking that accounts, second factors and tokens are what replaying the audit trail makes them."""

from collections import Counter
from collections.abc import Iterator

from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.engine import JsonObject
from assessments.models import AuditEntry
from riskportal.accounts.models import ApiToken, User

from . import account_trail, audit, second_factor, tokens

_VOUCHED = {
    "email": "email address",
    "role": "role",
    "organisation": "organisation",
    "active": "active state",
    "name": "name",
    "qualifications": "line of qualifications",
}
# Release 1.0.0 audited every account but these, which its demo made.
_FIRST_DEMO = {
    "practitioner": "Demo Geotechnics",
    "reviewer": "Demo Parks Agency",
    "administrator": "Demo Parks Agency",
}


def faults() -> Iterator[str]:
    yield from _altered_accounts()
    yield from _altered_second_factors()
    yield from _altered_tokens()


def _entries(*actions: str) -> list[AuditEntry]:
    """An altered entry vouches for nothing. The check of the chains reports it."""
    found = AuditEntry.objects.filter(chain=audit.SITE, action__in=actions)
    return [entry for entry in found if entry.digest() == entry.sha256]


def _unrecorded_demo() -> dict[str, JsonObject]:
    """Only where the trail shows the demo at work, so that these addresses excuse nothing in a real database."""
    email = "practitioner@demo.example"
    at_work = AuditEntry.objects.filter(action="created", actor=f"Demo Practitioner <{email}>").first()
    if not at_work or any(e.said["person"] == email and e.at <= at_work.at for e in _entries("account_created")):
        return {}
    accounts = [
        {"email": f"{role}@demo.example", "role": role, "organisation": organisation, "active": True}
        for role, organisation in _FIRST_DEMO.items()
    ]
    return {str(account["email"]): account for account in accounts}


def _differences(email: str, held: JsonObject, recorded: JsonObject, verb: str) -> Iterator[str]:
    for name, label in _VOUCHED.items():
        if name in held and name in recorded and held[name] != recorded[name]:
            yield f"account {email}: its {label} {verb} “{held[name]}”, but the audit trail says “{recorded[name]}”"


def _replay(accounts: dict[str, JsonObject]) -> Iterator[str]:
    """By address, since release 1.0.0 recorded no ids. A change from a value never recorded is a fault too."""
    for entry in _entries("account_created", "account_changed", "organisation_renamed", "organisation_merged"):
        changes = {change["label"].rpartition(": ")[2]: change for change in entry.said["changes"]}
        old, new = ({name: change[side] for name, change in changes.items()} for side in ("old", "new"))
        if entry.action.startswith("organisation"):
            for account in accounts.values():
                if account["organisation"] == old["organisation"]:
                    account |= new
            continue
        email = entry.said["person"]
        if entry.action == "account_created":
            accounts[email] = new | {"id": entry.said.get("account")}
        elif known := accounts.pop(old.get("email") or email, None):
            yield from _differences(email, old, known, f"before {entry} was")
            accounts[email] = known | new


def _altered_accounts() -> Iterator[str]:
    accounts = _unrecorded_demo()
    yield from _replay(accounts)
    for person in User.objects.select_related("organisation"):
        recorded = accounts.pop(person.email, None)
        if not recorded or recorded.get("id") not in (None, person.pk):
            yield f"account {person.email}: the audit trail does not record that it was made, or given this address"
        else:
            yield from _differences(person.email, account_trail.particulars(person), recorded, "is")
    yield from (f"account {email}: it was removed, or its email address was altered" for email in accounts)


def _name(account: int) -> str:
    return f"account {User.objects.filter(pk=account).values_list('email', flat=True).first() or account}"


def _altered_second_factors() -> Iterator[str]:
    entries = _entries("second_factor_added", "second_factor_removed", "second_factor_reset")
    latest = {entry.said["account"]: entry.said.get("sha256") for entry in entries}
    recorded = {(account, key) for account, key in latest.items() if key}
    held = {(device.user_id, second_factor.fingerprint(device)) for device in TOTPDevice.objects.all()}
    for account in sorted({account for account, _ in recorded ^ held}):
        yield f"{_name(account)}: its second factor is not as the audit trail recorded it"


def _altered_tokens() -> Iterator[str]:
    recorded: dict[str, JsonObject] = {}
    unhashed: Counter[tuple[int, str]] = Counter()  # release 1.0.0 recorded only a token's owner and name
    for entry in _entries("token_created", "token_revoked"):
        said = entry.said
        if entry.action == "token_created" and "sha256" in said:
            recorded[said["sha256"]] = said
        elif not recorded.pop(said.get("sha256", ""), None):
            owner = said.get("account") or entry.actor_id or 0
            unhashed[owner, said["name"]] += 1 if entry.action == "token_created" else -1
    for token in ApiToken.objects.all():
        if terms := recorded.pop(token.sha256, None):
            vouched = terms == tokens.terms(token)
        else:
            unhashed[token.user_id, token.name] -= 1
            vouched = unhashed[token.user_id, token.name] >= 0
        if not vouched:
            yield f"{_name(token.user_id)}: its API token “{token.name}” is not one that the audit trail records"
    for account, name in [*+unhashed, *((terms["account"], terms["name"]) for terms in recorded.values())]:
        yield f"{_name(account)}: its API token “{name}” was removed or altered without being revoked"
