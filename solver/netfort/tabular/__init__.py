"""From bytes to a grid of text to a typed table. It knows nothing of studies."""
