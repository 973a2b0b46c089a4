"""The assessment document: its parts, and reading and validating it."""
