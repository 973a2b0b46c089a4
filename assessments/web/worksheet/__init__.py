"""A project's hazard identification worksheet."""
