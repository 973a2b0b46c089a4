"""Where a site is: reading its coordinates, saying them back in words, and noticing a slip."""
