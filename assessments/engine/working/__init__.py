"""Numbers, equations that remember how they were written, and the sheet that shows them."""
