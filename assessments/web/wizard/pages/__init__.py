from .base import Page
from .inputs import DetailsPage, ElementPage, ExposurePage, HazardPage, IndividualPage, SubgroupPage, own_fields
from .overall import AboutPage, AppraisalPage, ConclusionsPage, IndependencePage, OptionPage, SamplingPage, StrikesPage
from .triggers import TriggerPage

__all__ = [
    "AboutPage",
    "AppraisalPage",
    "ConclusionsPage",
    "DetailsPage",
    "ElementPage",
    "ExposurePage",
    "HazardPage",
    "IndependencePage",
    "IndividualPage",
    "OptionPage",
    "Page",
    "SamplingPage",
    "StrikesPage",
    "SubgroupPage",
    "TriggerPage",
    "own_fields",
]
