"""From a valid document to its verdicts, and what they depend on."""
