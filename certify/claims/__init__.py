"""The paper's claims, one module for each part of the paper."""
