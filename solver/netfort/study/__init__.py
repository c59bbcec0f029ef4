"""The contract of each table of a study, and the rules between the tables."""
