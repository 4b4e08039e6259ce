"""Matrices and expressions in; matrices and certificates out."""
