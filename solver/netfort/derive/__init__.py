"""Tables that follow from where things are, written into a study for its user to correct."""
