"""The risk criteria in force, and issuing new ones."""
