"""From a study folder to a published database, one safe step at a time."""
