"""A project's terrain study."""
