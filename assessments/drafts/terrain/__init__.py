"""Terrain runs in a draft: the rows that each calls for, and putting those in."""
