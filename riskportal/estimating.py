"""`riskportal estimate`: a frequency from a record, as the portal's estimators give it."""

import argparse
import gc
import json
from pathlib import Path

from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.derivations import ESTIMATORS
from assessments.engine.derivations.rainfall_record import Summary
from assessments.engine.derivations.rainfall_threshold import RULE, find_storms
from assessments.engine.document.validation import parse
from assessments.engine.working.notation import one_in, parse_number, plain
from assessments.engine.working.sheet import Sheet
from assessments.exchange.flags import add_flags, interpretation_from, refuse_unused
from assessments.exchange.formats import content_of
from assessments.exchange.interpretation import Interpretation
from assessments.exchange.inventory import count_in, read_events
from assessments.exchange.rainfall import read_record
from assessments.exchange.records import source_file
from assessments.exchange.sheets import MAX_UNPACKED

_FLAGS = {
    "daily_mm": "--daily",
    "two_day_mm": "--two-day",
    "years": "--years",
    "inventory.volume_from_m3": "--from",
    "inventory.volume_below_m3": "--below",
    "years_observed": "The length of the record",
    "storms": "The list of storms",
}


def number(text: str) -> float:
    return parse_number(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="riskportal estimate", description="Estimate a frequency from a record.")
    kinds = parser.add_subparsers(dest="kind", required=True)
    rainfall = kinds.add_parser("rainfall", help="the storms that pass a daily and a 48-hour threshold")
    rainfall.add_argument("--daily", type=number, required=True, metavar="MM")
    rainfall.add_argument("--two-day", type=number, required=True, metavar="MM")
    rainfall.add_argument("--rule", choices=list(RULE.options), default="both", help="how many a storm must reach")
    inventory = kinds.add_parser("inventory", help="the events in one class of volume")
    inventory.add_argument("--years", type=number, required=True, metavar="N", help="the years observed")
    inventory.add_argument("--from", type=number, default=0, dest="least", metavar="M3")
    inventory.add_argument("--below", type=number, metavar="M3")
    for kind, each in kinds.choices.items():
        each.add_argument("file", type=Path, help="CSV, XLSX, XLS, ODS or a zip of one")
        each.add_argument("--json", action="store_true")
        add_flags(each, kind)
    return parser


def _rate(form: str, evidence: JsonObject) -> JsonObject:
    try:
        derivation = parse(ESTIMATORS[form], evidence)
    except DocumentError as error:
        raise DocumentError(Problem(_FLAGS.get(p.address, p.address), p.message) for p in error.problems) from None
    rate = float(derivation.derive(sheet := Sheet(shown=False), "").value)
    return {"annual_rate": rate, "warnings": sheet.warnings}


def _rainfall(options: argparse.Namespace, content: bytes, understood: Interpretation) -> tuple[JsonObject, list[str]]:
    record = read_record(content, understood)
    found: JsonObject = find_storms(record.readings, options.daily, options.two_day, options.rule) | {
        "summary": record.summary
    }
    file = source_file(options.file.name, content, understood)
    evidence = found | {"daily_mm": options.daily, "two_day_mm": options.two_day, "rule": options.rule, "file": file}
    lines = [
        str(parse(Summary, record.summary)),
        f"Storms: {len(found['storms']):,} in {plain(found['years_observed'], 4)} years",
        *(f"  {s['date']}  {s['daily_mm']:g} mm in a day, {s['two_day_mm']:g} in two" for s in found["storms"]),
    ]
    return found | _rate("rainfall_threshold", evidence) | {"file": file}, lines


def _inventory(options: argparse.Namespace, content: bytes, understood: Interpretation) -> tuple[JsonObject, list[str]]:
    if options.below is not None and options.below <= options.least:
        raise DocumentError("--below must be more than --from.")
    events = read_events(content, understood, options.least, options.below)
    file, count = source_file(options.file.name, content, understood), count_in(events)
    inventory = events | {"file": file, "volume_from_m3": options.least, "volume_below_m3": options.below}
    rate = _rate("record", {"events": count, "years": options.years, "inventory": inventory})
    return {"events": count, **events, **rate, "file": file}, [f"Events: {count:,} in {plain(options.years)} years"]


def estimate(arguments: list[str]) -> None:
    gc.set_threshold(50_000)  # as the server does: at the usual one, collecting takes a third of the time
    options = _parser().parse_args(arguments)
    understood, content = interpretation_from(vars(options)), content_of(options.file, MAX_UNPACKED)
    found, lines = (_rainfall if options.kind == "rainfall" else _inventory)(options, content, understood)
    refuse_unused(understood)
    odds = one_in(rate := found["annual_rate"])
    lines = [
        understood.found,
        *understood.account,
        *lines,
        f"Rate: {plain(rate, 5)} a year" + f" ({odds})" * bool(odds),
    ]
    lines += [f"Warning: {warning['message']}" for warning in found["warnings"]]
    print(json.dumps(found, indent=2, allow_nan=False) if options.json else "\n".join(lines))
