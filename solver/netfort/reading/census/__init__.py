"""Census tables as people download them, and their match with a study's nodes and polygons."""

from netfort.reading.census.read import read_census

__all__ = ["read_census"]
