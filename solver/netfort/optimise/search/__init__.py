"""How a model is solved, and what makes that fast. Nothing here changes an optimum."""
