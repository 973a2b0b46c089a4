"""An approval as the site's page shows it: its verdicts, what it recommends, and what has been built."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from assessments.engine import JsonObject
from assessments.engine.document.criteria import Criteria
from assessments.engine.working.notation import digits_needed, scientific
from assessments.findings import prose
from assessments.findings.extracts import residual_figures
from assessments.findings.judging import badge, judge
from assessments.findings.results import Findings
from assessments.models import Action, Revision, SiteRecord
from assessments.services.site_standing import Approval, parts_of
from assessments.web.register import remarks


@dataclass
class Shown:
    approval: Approval
    criteria: Criteria
    works: Sequence[SiteRecord] = ()
    actions: Sequence[Action] = ()

    @cached_property
    def revision(self) -> Revision:
        return Revision.objects.select_related("review").get(pk=self.approval.revision_id)

    @cached_property
    def findings(self) -> Findings:
        return Findings(self.revision.frozen["document"], self.revision.frozen["result"])

    @property
    def risks(self) -> list[tuple[str, remarks.Remarks, str]]:
        entry = self.approval.entry
        point = f"{scientific(entry.f)} a year at N = {entry.n:.3g}" if entry.f and entry.n else ""
        return [
            ("Individual risk", remarks.on(entry, "individual"), f"{entry.individual_text} a year"),
            ("Societal risk", remarks.on(entry, "societal"), point),
        ]

    @cached_property
    def recommendations(self) -> list[str]:
        """Each item or paragraph, less the lines that only introduce a list."""
        blocks = prose.blocks(self.revision.frozen["document"].get("recommendations") or "")
        texts = ("".join(text for text, _ in block.runs) for block in blocks if block.kind != "heading")
        return [text for text in texts if not text.endswith(":")]

    @property
    def to_start(self) -> list[JsonObject]:
        begun = {action.what for action in self.actions}
        return [{"text": text, "begun": text in begun} for text in self.recommendations]

    @cached_property
    def options(self) -> list[JsonObject]:
        frozen = self.revision.frozen
        parts = parts_of(self.revision)
        built = {each.part: each for each in self.works if each.revision_id == self.revision.pk}
        done = {part: each for each in sorted(built.values(), key=lambda each: each.on) for part in parts[each.part]}
        begun, found = {action.what for action in self.actions}, []
        for key, option in frozen["result"].get("options", {}).items():
            figures = residual_figures(frozen, key)
            verdicts, risk = judge([figures], self.criteria)[0], figures.individual_risk
            limits = self.criteria.limits(figures.development).individual
            found.append(
                {
                    "key": key,
                    "option": option,
                    "parts": parts[key],
                    "marked": key in built,
                    "built": parts[key] <= done.keys()
                    and max(map(done.__getitem__, parts[key]), key=lambda each: each.on),
                    "begun": option["name"] in begun,
                    "is_recommended": key == frozen["result"]["appraisal"].get("recommended_option"),
                    "worse": badge(verdicts.worse),
                    "individual": badge(verdicts.individual),
                    "individual_text": scientific(risk, digits_needed(risk, limits)),
                    "societal": badge(verdicts.societal),
                }
            )
        return found

    @property
    def expected(self) -> list[JsonObject]:
        """The one option that is all that has been built; or else each that has, since their effects do not add."""
        built = [each for each in self.options if each["marked"]]
        parts = set().union(*(each["parts"] for each in built))
        return next(([each] for each in self.options if built and each["parts"] == parts), built)

    @property
    def currency(self) -> str:
        return self.revision.frozen["result"]["appraisal"]["currency"]
