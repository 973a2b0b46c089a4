from .assessments import Assessment, ElementAtRisk, Exposure, Hazard, Photograph, PopulationSubgroup, Status
from .audit import AuditChain, AuditEntry
from .criteria import CriteriaVersion
from .heartbeats import Heartbeat
from .jobs import Job, Report, ResultPart
from .letterheads import Letterhead
from .projects import Project, WorksheetEntry
from .register import RegisterEntry, RegisterHazard, RegisterOption
from .reviews import Comment, Review, Revision, Thread

__all__ = [
    "Assessment",
    "AuditChain",
    "AuditEntry",
    "Comment",
    "CriteriaVersion",
    "ElementAtRisk",
    "Exposure",
    "Hazard",
    "Heartbeat",
    "Job",
    "Letterhead",
    "Photograph",
    "PopulationSubgroup",
    "Project",
    "RegisterEntry",
    "RegisterHazard",
    "RegisterOption",
    "Report",
    "ResultPart",
    "Review",
    "Revision",
    "Status",
    "Thread",
    "WorksheetEntry",
]
