"""The worked examples of the sources, and the demo that is built on them."""
