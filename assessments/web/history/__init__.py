"""The audit trails."""
