"""The reviewer's desk, and the record of what was submitted and decided."""
