"""The use cases. Transactions, permissions and audit entries happen here and nowhere else."""
