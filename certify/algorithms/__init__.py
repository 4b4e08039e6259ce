"""Cross approximation, volume search and their relatives."""
