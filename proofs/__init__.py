"""Derivations that hold for all sizes. Nothing here imports the engine in `certify`."""
