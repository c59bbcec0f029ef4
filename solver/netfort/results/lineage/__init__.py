"""Column-level lineage: where each column of the results comes from."""
