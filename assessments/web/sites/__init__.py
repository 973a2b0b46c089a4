"""The agency's sites: how each stands, what is done there, and what needs attention."""
