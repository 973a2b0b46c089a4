from .assessments import Assessment, ElementAtRisk, Exposure, Hazard, Photograph, PopulationSubgroup, Status
from .audit import AuditChain, AuditEntry
from .criteria import CriteriaVersion
from .heartbeats import Heartbeat
from .jobs import Job, Report, ResultPart
from .letterheads import Letterhead
from .projects import Project, WorksheetEntry
from .register import RegisterEntry, RegisterHazard, RegisterOption
from .reviews import Comment, Review, Revision, Thread
from .site_records import Action, Course, SiteRecord
from .sites import Access, Park, Remit, ScreeningVersion, Share, Site
from .terrain import Terrain, TerrainRun

__all__ = [
    "Access",
    "Action",
    "Assessment",
    "AuditChain",
    "AuditEntry",
    "Comment",
    "Course",
    "CriteriaVersion",
    "ElementAtRisk",
    "Exposure",
    "Hazard",
    "Heartbeat",
    "Job",
    "Letterhead",
    "Park",
    "Photograph",
    "PopulationSubgroup",
    "Project",
    "RegisterEntry",
    "RegisterHazard",
    "RegisterOption",
    "Remit",
    "Report",
    "ResultPart",
    "Review",
    "Revision",
    "ScreeningVersion",
    "Share",
    "Site",
    "SiteRecord",
    "Status",
    "Terrain",
    "TerrainRun",
    "Thread",
    "WorksheetEntry",
]
