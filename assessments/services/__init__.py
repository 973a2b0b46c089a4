"""The use cases. Transactions, audit entries and the rules of access are here; a view may apply a rule early."""
