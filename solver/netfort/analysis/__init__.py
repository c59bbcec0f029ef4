"""What an analyst does with a results database: queries, exports, lineage and the docs site."""
