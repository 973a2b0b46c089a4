"""The pages that a practitioner fills in, in the order of the guideline's flowchart."""
