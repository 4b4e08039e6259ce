"""The parts of the suite. Each module is a `Chapter`."""
