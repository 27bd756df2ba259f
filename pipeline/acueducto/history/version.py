"""What identifies the code that produced a result."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

import acueducto
import acueducto_rules

# Those whose upgrade can change a result or an output file.
_LIBRARIES = (
    "contourpy", "epanet-plus", "ezdxf", "geopandas", "highspy", "jinja2", "matplotlib", "networkx",
    "numpy", "pandas", "pyarrow", "pydantic", "pyogrio", "pyproj", "python-calamine", "rasterio",
    "scipy", "shapely", "typst", "xlsxwriter",
)  # fmt: skip


@cache
def product_version() -> str:
    return version("acueducto")


@cache
def code_digest() -> str:
    """A hash of our code, words and data. Rule packs are left out: they enter stages as inputs."""
    digest = hashlib.sha256(" ".join(map(version, ("acueducto", *_LIBRARIES))).encode())
    for package in (acueducto, acueducto_rules):
        root = Path(package.__path__[0])
        for path in sorted(root.rglob("*.*")):
            relative = path.relative_to(root)
            if path.is_file() and not {"__pycache__", "packs"} & set(relative.parts):
                digest.update(relative.as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
