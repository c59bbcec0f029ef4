"""The one layer that every input file passes through. Import from its modules."""
