"""Cross approximation of a function f(x, y) on a rectangle, with proved errors."""
