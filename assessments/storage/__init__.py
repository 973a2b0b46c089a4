"""Files and keys, outside the database."""
