"""Rational matrices, enclosures, matrix classes, norms and singular values."""
