"""Mitigation options."""
