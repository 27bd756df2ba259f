"""python -m benchmarks [solve] [sizing] [survey] [village] [hillside] [scale] [batch]"""

import argparse
import os
import platform
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = ("solve", "sizing", "survey", "village", "hillside", "scale", "batch")

parser = argparse.ArgumentParser(description="Prints each benchmark as rows of Markdown.")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"Some of: {', '.join(NAMES)}")
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores")
for name in names:
    module = import_module(f"benchmarks.{name}")
    print(f"\n## {module.__doc__.splitlines()[0]}\n", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        module.main(Path(scratch))
