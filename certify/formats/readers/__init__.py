"""One module for each form of matrix file, and the steps that they share."""
