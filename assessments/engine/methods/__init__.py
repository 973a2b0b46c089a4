"""The methods, by the name that a document gives them."""

from .base import Element
from .hillside import Hillside
from .mobile import Mobile
from .road_debris_flow import RoadDebrisFlow
from .road_rockfall import RoadRockfall
from .static import Static

__all__ = ["METHODS", "Element", "Mobile", "Static"]

METHODS: dict[str, type[Element]] = {
    "static": Static,
    "mobile": Mobile,
    "road_rockfall": RoadRockfall,
    "road_debris_flow": RoadDebrisFlow,
    "hillside": Hillside,
}
