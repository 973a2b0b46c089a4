"""Projects, and starting an assessment in one."""
