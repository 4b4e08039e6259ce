"""The language in which claims are written.

A claim builds an expression from matrices, quantities and facts. The expression can decide itself,
at rising precision, and can write itself as the JSON term that a certificate holds.
"""
