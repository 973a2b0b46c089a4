"""The answers that went into a result, and the warnings about them."""

from dataclasses import replace

from assessments.drafts.answers import Answer, Group, groups
from assessments.drafts.terrain.using import runs_in_use
from assessments.engine import JsonObject
from assessments.engine.lazy import cached_property

from .assessed import Assessed
from .terrain_used import Used

CONCLUSIONS = ("conclusions", "recommendations")


class Inputs(Assessed):
    @cached_property
    def warnings(self) -> list[JsonObject]:
        return [warning | {"label": self.outline.describe(warning["address"])} for warning in self.result["warnings"]]

    @cached_property
    def groups(self) -> list[Group]:
        return groups(self._as_read)

    @cached_property
    def reviewed_groups(self) -> list[Group]:
        """The reviewer's page gives photographs, the worksheet, the terrain and the conclusions places of their own."""
        return [
            replace(group, answers=[each for each in group.answers if each.address not in (*CONCLUSIONS, "terrain")])
            if group.node.parent is None
            else group
            for group in self.groups
            if group.answers and group.node.field not in ("photographs", "worksheet")
        ]

    @cached_property
    def terrain(self) -> list[Used]:
        return [Used(run) for run in runs_in_use(self._as_read).values()]

    def placed(self, flags: list[JsonObject]) -> list[JsonObject]:
        """Each with the address that it is shown `at`: its own or, if that was left blank, its part's."""
        shown = {"terrain"} | {
            at for g in self.reviewed_groups for at in (g.node.address, *(each.address for each in g.given))
        }

        def place(address: str) -> str:
            while address and address not in shown:
                address = address.rpartition(".")[0]
            return address

        return [flag | {"at": place(flag["address"])} for flag in flags]

    @property
    def input_groups(self) -> list[Group]:
        return [
            group
            for group in self.groups
            if group.node.address.startswith(("triggers.", "hazards.", "elements.")) and group.given
        ]


def missing_basis(answer: Answer, group: Group) -> str:
    """What is shown for an input that has no basis of its own."""
    return "The default." if answer.assumed else "See below." if group.basis else "No basis given."
