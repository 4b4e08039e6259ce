"""Certified maximum volume and cross approximation."""
