"""Signing in, profiles, tokens and accounts."""
