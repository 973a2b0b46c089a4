from .base import Page, names_of, several
from .inputs import DetailsPage, ElementPage, ExposurePage, HazardPage, IndividualPage, SubgroupPage, own_fields
from .overall import AboutPage, AppraisalPage, ConclusionsPage, IndependencePage, OptionPage, SamplingPage, StrikesPage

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
    "names_of",
    "own_fields",
    "several",
]
