"""Certified maximum volume and cross approximation.

The names in `__init__.pyi`, with `certify.language` and `certify.strategies`, are the public
interface. Each is imported when it is first used, so `import certify` loads no heavy library.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
