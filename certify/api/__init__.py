"""One function and one result class for each command. Import them from `certify`."""
