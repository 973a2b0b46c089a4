"""The preview of a long text."""
