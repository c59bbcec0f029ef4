"""Census tables and polygons as people download them, and their match with a study's nodes."""
