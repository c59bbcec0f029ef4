"""EPANET models of water networks."""
