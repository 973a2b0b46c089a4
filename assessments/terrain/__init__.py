"""Terrain studies: what reaches the places where people are, from an elevation grid. They give no verdict.

Nothing here imports Django. Its libraries are slow to load, so import it only when a study is run.
"""
