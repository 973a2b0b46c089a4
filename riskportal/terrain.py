"""`riskportal terrain`: a terrain study, from files."""

import argparse
import json
from pathlib import Path

from assessments.engine import DocumentError, read_document
from assessments.engine.document.validation import parse
from assessments.exchange.formats import content_of
from assessments.findings.terrain import summary
from assessments.terrain.study import Study

from .assets_folder import ASSETS

TYPEFACE = ASSETS / "static/vendor/source-sans/SourceSans3-Regular.ttf"


def terrain(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="riskportal terrain", description="Find what rockfall, debris and floods reach."
    )
    parser.add_argument("study", type=Path, metavar="STUDY.json", help="its files are named relative to it")
    parser.add_argument("--json", action="store_true", help="print the whole result")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="write grids, sections and maps there")
    options = parser.parse_args(arguments)
    study, folder = parse(Study, read_document(content_of(options.study))), options.output

    from assessments.terrain import outputs  # slow to load, so not before the study is known to be sound
    from assessments.terrain.analysis import Analysis

    analysis = Analysis(study, options.study.parent, folder and outputs.Maps(folder, TYPEFACE))
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
        result = analysis.result()
        if folder:
            outputs.write_rest(folder, analysis, result)
    except OSError as error:
        raise DocumentError(f"Cannot write to {folder}: {error.strerror or error}.") from None
    print(json.dumps(result, indent=2, allow_nan=False) if options.json else summary(result))
