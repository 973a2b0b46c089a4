"""Hazards and people as rows of a grid, for sites that have many."""
