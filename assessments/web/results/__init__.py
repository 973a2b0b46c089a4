"""A draft's results, its downloads, and checking it before submission."""
