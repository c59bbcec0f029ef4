"""The mathematics: networks, contest functions, flows and the allocation model."""
