"""What is done with a finished database: summary, queries, exports, lineage and the docs site."""
