"""Reading and changing draft documents, as plain data. Nothing here needs a database."""
