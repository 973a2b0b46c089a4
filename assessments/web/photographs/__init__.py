"""Site photographs."""
