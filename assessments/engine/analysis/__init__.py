"""What is built on many evaluations: sampling, sensitivity, options and budgets."""
