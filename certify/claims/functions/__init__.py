"""The claims of Section 3.5, on cross approximation of functions."""
