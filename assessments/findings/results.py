"""A result in plain words, for the page, the report and the command line. It calculates no risk."""

from .certainty import Certainty
from .inputs import Inputs
from .options import Options
from .sections import Sections
from .verdicts import Verdicts
from .working import Working
from .worksheet import Worksheet


class Findings(Options, Verdicts, Sections, Certainty, Inputs, Working, Worksheet):
    """`Findings(document, result)`. Each part works out only what is asked of it."""
