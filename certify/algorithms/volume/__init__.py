"""Searches for the submatrix of maximum volume."""

from certify.algorithms.volume.dispatch import search

__all__ = ["search"]
