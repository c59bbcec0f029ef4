"""MATPOWER cases of power networks. They are programs, which are read and never run."""
