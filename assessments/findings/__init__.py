"""What a result says, in words and tables, for pages, reports and the terminal alike."""
