"""Each generated matrix has a name, `generator:size:seed`, from which it can be made again."""

import re
from random import Random

from flint import fmpq_mat

from certify.errors import InputError
from certify.instances.families import FAMILIES
from certify.instances.generators import GENERATORS
from certify.instances.ternary import COUNT, ternary

MAX_SIZE = 200


def name_of(generator: str, n: int, seed: int) -> str:
    return f"{generator}:{n}:{seed}"


def instance(name: str) -> fmpq_mat:
    parts = re.fullmatch(r"([a-z-]+):([0-9]{1,9}):(-?[0-9]{1,40})", str(name))
    if not parts:
        raise InputError(f"an instance is named generator:size:seed, as in gram:5:0, not {name!r}")
    generator, n, seed = parts[1], int(parts[2]), int(parts[3])
    if not 1 <= n <= MAX_SIZE:
        raise InputError(f"an instance's size is from 1 to {MAX_SIZE}, not {n}")
    if generator in GENERATORS:
        return GENERATORS[generator].make(n, Random(name_of(generator, n, seed)))
    if generator in FAMILIES:
        return FAMILIES[generator].build(n)
    if generator == "ternary":
        if n != 3 or not 0 <= seed < COUNT:
            raise InputError(f"the ternary matrices run from ternary:3:0 to ternary:3:{COUNT - 1}")
        return ternary(seed)
    known = ", ".join([*GENERATORS, *FAMILIES, "ternary"])
    raise InputError(f"no generator is named {generator!r}; there are {known}")
