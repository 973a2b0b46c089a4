"""The manual and the JSON Schema."""
