"""Downloads from the Census Data API. Nothing else in netfort reads from the internet."""
