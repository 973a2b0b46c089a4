"""Waiting and failed jobs and mail, for administrators."""
