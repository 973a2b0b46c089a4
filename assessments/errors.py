class Refused(Exception):
    """A request that cannot be carried out as things stand. The message is for the user, and nothing was changed."""
