"""Documents and tables coming in."""
