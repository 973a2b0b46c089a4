"""Importing a list of sites: what it would change, and making those changes."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Lower

from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.document.json_files import fingerprint
from assessments.engine.working import notation
from assessments.errors import Refused
from assessments.exchange.places import names
from assessments.exchange.site_list import Listed
from assessments.models import Access, Park, Site
from riskportal.accounts.models import Role, User

from . import access, audit, register, screening, site_details, site_records, site_trail, sites

AT_ONCE = 500  # rows in a transaction, so that nobody's save waits long
_FIELDS = {"site": "name", "class": "slope_class"}


@dataclass
class Row:
    listed: Listed
    site: Site | None  # if the agency has it already
    changes: list[JsonObject] = field(default_factory=list)

    @property
    def fields(self) -> JsonObject:
        """A blank cell changes nothing. A site is renamed only by a row that has its identifier."""
        given = {_FIELDS.get(name, name): value for name, value in self.listed.given.items()}
        keeps_its_name = self.site and "riskportal_id" not in given
        left_out = ("status", "report", "park", "riskportal_id", *(["name"] if keeps_its_name else []))
        return {name: value for name, value in given.items() if name not in left_out}

    @property
    def status(self) -> str:
        """A list may be out of date, so it can restrict or close a site but never open one."""
        held = self.site.status if self.site else Access.OPEN
        return max(held, self.listed.given.get("status", held), key=Access.values.index)

    @property
    def report(self) -> str:
        return report_key(self.listed.given.get("report", ""))


def report_key(name: str) -> str:
    return PureWindowsPath(name).name.casefold().removesuffix(".pdf")


@dataclass
class Preview:
    rows: list[Row]
    new_parks: list[tuple[str, str]]  # each name, and that of a known park which is like it

    @property
    def added(self) -> list[Row]:
        return [row for row in self.rows if not row.site]

    @property
    def changed(self) -> list[Row]:
        return [row for row in self.rows if row.changes]

    @property
    def cautions(self) -> list[str]:
        limit = register.npws_in_force().limits("existing").individual_tolerable
        kept = [row for row in self.rows if row.listed.given.get("status", row.status) != row.status]
        odd = [
            row
            for row in self.rows
            if row.listed.given.get("legacy_individual_risk", 0) >= limit
            and row.listed.given.get("legacy_verdict", "unacceptable") != "unacceptable"
        ]
        said = {
            "A list cannot open a site, so these keep their stricter status": kept,
            f"Despite its verdict, the individual risk is past the tolerable limit of {notation.plain(limit)} at": odd,
        }
        names_of = ((words, [row.listed.given["site"] for row in rows]) for words, rows in said.items() if rows)
        return [f"{words}: {notation.listed(found, 10)}." for words, found in names_of]

    def reports(self, chosen: Mapping[str, Sequence[str]]) -> JsonObject:
        """How the PDFs that were chosen match those that the list names."""
        named = {row.report: row.listed.given["report"] for row in self.rows if row.report}
        return {
            "matched": len(named.keys() & chosen),
            "missing": notation.listed([name for key, name in named.items() if key not in chosen], 20),
            "spare": notation.listed([name for key, (name, _) in chosen.items() if key not in named], 20),
        }


def fingerprint_of(found: Preview) -> str:
    """So that what is imported is what was previewed."""
    return fingerprint([(row.listed.given, row.site and row.site.pk) for row in found.rows])


class _Known:
    """The sites that a list's rows may mean: by identifier, asset reference, or name and distance."""

    def __init__(self, listed: Sequence[Listed]) -> None:
        self.parks = {name: sites.park_called(name) for name in {each.given["park"] for each in listed}}
        self.named: dict[tuple[object, str], list[Site]] = defaultdict(list)
        self.referred: dict[tuple[object, str], Site] = {}
        rows = [each.given for each in listed]
        unidentified = [given for given in rows if "riskportal_id" not in given]
        wanted = (
            Q(pk__in=[int(n[0]) for given in rows if (n := re.search(r"\d{1,12}", given.get("riskportal_id", "")))])
            | Q(key__in={names.key(given["site"]) for given in unidentified})
            | Q(lowered__in={given["reference"].lower() for given in unidentified if "reference" in given})
        )
        found = Site.objects.alias(lowered=Lower("reference")).filter(
            wanted, park__in=filter(None, self.parks.values())
        )
        self.identified = {site.identifier: site for site in found.select_related("park", "merged_into").order_by("pk")}
        for site in self.identified.values():
            self.add(site.park, site)

    def add(self, park: object, site: Site) -> None:
        self.named[park, site.key].append(site)
        self.referred.setdefault((park, site.reference.casefold()), site)

    def park(self, given: JsonObject) -> object:
        return self.parks[given["park"]] or names.park_key(given["park"])

    def find(self, given: JsonObject) -> Site | None:
        if identifier := given.get("riskportal_id"):
            known = self.identified.get(identifier.upper())
            return (known.merged_into or known) if known and known.park == self.park(given) else None
        park, reference = self.park(given), given.get("reference", "").casefold()
        named = self.named.get((park, names.key(given["site"])), ())
        namesakes = (each for each in named if not (reference and each.reference))
        found = (reference and self.referred.get((park, reference))) or sites.nearest(
            namesakes, sites.position_in(given)
        )
        return (found.merged_into or found) if found else None


def preview(user: User, listed: Sequence[Listed]) -> Preview:
    access.require(user, Role.MANAGER)
    known, rows, problems = _Known(listed), [], []
    allowed, anywhere = set(access.parks(user).values_list("pk", flat=True)), access.has_all_parks(user)
    seen: dict[int, str] = {}
    for each in listed:
        given, site = each.given, known.find(each.given)
        park = known.parks[given["park"]]
        if not anywhere and not (park and allowed >= {park.pk, site.park_id if site else park.pk}):
            problems.append(Problem(each.place, f"is in “{given['park']}”, which is not one of your parks"))
        elif not site and "riskportal_id" in given:
            problems.append(Problem(each.place, f"has an identifier that is of no site in “{given['park']}”"))
        elif site and (earlier := seen.get(site.pk or -id(site))):
            advice = "Give each its own name or asset reference"
            problems.append(Problem(each.place, f"is the same site as {earlier}. {advice}"))
        elif site:
            seen[site.pk] = each.place
            rows.append(_compared(Row(each, site)))
        else:
            rows.append(row := Row(each, None))
            known.add(known.park(given), new := Site(key=names.key(given["site"]), **row.fields))
            seen[-id(new)] = each.place
    if problems:
        raise DocumentError(problems[:50])
    return Preview(rows, _new_parks([each.given["park"] for each in listed if not known.parks[each.given["park"]]]))


def _new_parks(typed: Sequence[str]) -> list[tuple[str, str]]:
    known, found = dict(Park.objects.filter(merged_into=None).values_list("key", "name")), dict[str, str]()
    for name in dict.fromkeys(typed):
        if (key := names.park_key(name)) not in known:
            compared = known.items() if len(found) < 200 else ()
            found[name] = next((other for each, other in compared if names.are_alike(key, each)), "")
            known[key] = name
    return list(found.items())


def _compared(row: Row) -> Row:
    assert row.site
    before = site_trail.answers(row.site)
    vars(after := copy(row.site)).update(row.fields, status=row.status)
    row.changes = site_trail.changes(before, after)
    return row


def bring_in(user: User, listed: Sequence[Listed], source: str, reports: Mapping[str, tuple[str, str]]) -> Preview:
    """`reports` has the name and hash of each stored PDF by its `report_key`. Importing a list again adds nothing."""
    whole = preview(user, listed)
    for start in range(0, len(listed), AT_ONCE):
        with transaction.atomic():
            sites.lock()
            try:
                rows = preview(user, listed[start : start + AT_ONCE]).rows
            except DocumentError:
                raise Refused("The sites changed during the import. Import the list again to finish it.") from None
            _write(user, rows, source, reports)
    return whole


def _write(user: User, rows: Sequence[Row], source: str, reports: Mapping[str, tuple[str, str]]) -> None:
    parks = {
        name: site_details.park_for(user, name) for name in dict.fromkeys(row.listed.given["park"] for row in rows)
    }
    tables = screening.in_force()
    held = [row.site or Site(park=parks[row.listed.given["park"]], **row.fields) for row in rows]
    new = [site for site in held if not site.pk]
    for site in new:
        site.key, site.screening_index = names.key(site.name), screening.index_of(site, tables)
    Site.objects.bulk_create(new)
    said = ({"source": source, "changes": site_trail.changes({}, site)} | site_trail.vouching(site) for site in new)
    audit.begin(user, "site_added", list(zip(map(audit.chain_of, new), said, strict=True)))
    for row, site in zip(rows, held, strict=True):
        if row.changes:
            site = site_details.save(user, row.fields, site, source=source)
        if row.status != site.status:
            site_records.note_status(user, site, row.status, f"As listed in {source}.")
        if row.report in reports:
            site_records.attach(user, site, *reports[row.report])
