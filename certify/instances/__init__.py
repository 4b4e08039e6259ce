"""Seeded generators and named families of matrices."""
