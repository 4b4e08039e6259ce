"""`certify hunt --json … | python -m certify.instances.records` keeps a new record."""

import json
import sys

from certify.algorithms.hunt.exact import examine
from certify.formats.convert import as_matrix
from certify.instances.records import submit

if __name__ == "__main__":
    found = json.load(sys.stdin)
    specimen = examine(as_matrix(found["matrix"]), found["matrix_class"])
    print("a new record" if specimen and submit(specimen, found["objective"]) else "no record")
