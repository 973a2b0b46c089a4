"""Signed reports, the jobs that make them, and the public check of one."""
