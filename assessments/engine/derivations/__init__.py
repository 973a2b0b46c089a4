"""The ways to derive an input from evidence. Those that a document gives as an object are fields of `Derived`."""

from assessments.engine.questions import Part, children

from .after_fire import AfterFire
from .base import Derivation
from .event_tree import Branches, EventTree
from .magnitude_frequency import MagnitudeFrequency
from .rain_on_slope import RainOnSlope
from .rainfall_scenarios import RainfallScenarios
from .rainfall_threshold import RainfallThreshold
from .record import Record
from .regional import RegionalInventory
from .terrain import TerrainFrequency, TerrainImpact, TerrainStorm
from .triggered import Triggered
from .visitor_counter import VisitorCounter


class Derived(Part):
    event_tree: Branches | None = None
    record: Record | None = None
    regional_inventory: RegionalInventory | None = None
    rainfall_scenarios: RainfallScenarios | None = None
    rainfall_threshold: RainfallThreshold | None = None
    rain_on_slope: RainOnSlope | None = None
    magnitude_frequency: MagnitudeFrequency | None = None
    after_fire: AfterFire | None = None
    triggered: Triggered | None = None
    visitor_counter: VisitorCounter | None = None
    terrain_frequency: TerrainFrequency | None = None
    terrain_storm: TerrainStorm | None = None
    terrain_impact: TerrainImpact | None = None

    def evidence(self, form: str) -> Derivation:
        found = getattr(self, form)
        return EventTree.model_construct(branches=found) if form == "event_tree" else found


ESTIMATORS = {form: part for form, part in children(Derived).items() if issubclass(part, Derivation)}
DERIVATIONS: dict[str, type[Derivation]] = {**ESTIMATORS, "event_tree": EventTree}
FROM_TERRAIN = ("terrain_frequency", "terrain_storm", "terrain_impact")  # a study makes these, so no form offers them
