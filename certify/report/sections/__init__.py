"""The sections of a report. Each module has `write(doc, report)`, which reads the JSON alone."""
