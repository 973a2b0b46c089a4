"""The signed PDF."""
