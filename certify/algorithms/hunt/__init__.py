"""The search for completely pivoted matrices on which cross approximation does worst."""
