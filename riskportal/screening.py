"""`riskportal screen`: slopes that nobody has assessed, in the order to assess them."""

import argparse
import json
from pathlib import Path

from assessments.engine.analysis.screening import HONG_KONG
from assessments.engine.working.notation import scientific
from assessments.exchange import site_list
from assessments.exchange.flags import add_flags, interpretation_from, refuse_unused
from assessments.exchange.formats import content_of
from assessments.exchange.sheets import MAX_UNPACKED


def screen(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="riskportal screen", description="Rank slopes for assessment.")
    parser.add_argument("file", type=Path, help="a table of site, class, facility_group and, if it is not 1, reach")
    parser.add_argument("--json", action="store_true")
    add_flags(parser, "sites")
    options = parser.parse_args(arguments)
    understood = interpretation_from(vars(options))
    sites = site_list.screen(content_of(options.file, MAX_UNPACKED), understood, HONG_KONG)
    refuse_unused(understood)
    if options.json:
        found = {"sites": sites, "tables": vars(HONG_KONG), "how_read": understood.account}
        print(json.dumps(found, indent=2, allow_nan=False))
        return
    ranks = (f"{rank:>5}  {scientific(row['index']):<12}{row['site']}" for rank, row in enumerate(sites, 1))
    ending = f"The index ranks sites for assessment, and is no verdict or PLL. It uses {HONG_KONG.origin}."
    print("\n".join((understood.found, *understood.account, " Rank  Index       Site", *ranks, ending)))
