"""Spreadsheets and other files, in and out. Nothing here needs Django."""
