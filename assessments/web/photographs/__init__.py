"""Photographs, site plans and drawings."""
