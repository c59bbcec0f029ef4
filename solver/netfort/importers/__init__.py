"""Other tools' files as networks of a study."""
