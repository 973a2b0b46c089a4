"""The firm, author and checker that a report names."""

from collections.abc import Mapping
from typing import Any, cast

from django.utils import timezone

from assessments.engine import JsonObject
from assessments.findings.frozen import TitleBlock
from assessments.models import Assessment

from . import authors, checks, letterheads


def of(assessment: Assessment, document: JsonObject) -> TitleBlock:
    """As they are today, for the draft with this document."""
    firm, author = assessment.project.organisation, authors.of(assessment)
    block: TitleBlock = {
        "firm": {"name": firm.name, **letterheads.of(firm).particulars()},
        "author": {"name": author.name, "qualifications": author.qualifications},
    }
    if check := checks.standing(assessment, document):
        block["checker"] = check.checker | {"at": timezone.localdate(check.at).isoformat()}
    return block


def held_in(content: Mapping[str, Any]) -> TitleBlock:
    """As a revision or a report's job froze them. Those of earlier releases have none."""
    return cast(TitleBlock, {name: content[name] for name in TitleBlock.__annotations__ if name in content})
