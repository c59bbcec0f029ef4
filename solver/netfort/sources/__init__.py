"""Downloads from public data services. Nothing else in netfort uses the network."""
