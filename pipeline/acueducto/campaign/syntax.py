"""Why a campaign.toml is not valid TOML, told by the usual slips of someone editing it by hand."""

import re

from acueducto.core.findings import SETTINGS_FILE, Finding, problem
from acueducto.words import Text, text

_HEADER = re.compile(r"\s*(#?)\s*(\[\[?[\w.]+\]\]?)\s*(#.*)?")
_NUMBER = r"^[^=\"']+=\s*-?\d+"
# By the look of the faulty line; the first that matches is told.
_SLIPS = {
    "curly_quotes": r"=\s*[\u201c\u201d\u2018\u2019«]",
    "backslash": r"=[^\"']*\"[^\"]*\\",
    "comma": _NUMBER + r",\d",
    "unit": _NUMBER + r"(\.\d+)?(\s*%|\s+[^\W\d])",
    "unquoted": r"^[^=\"']+=\s*(?!true\b|false\b)[^\W\d]",
    "prose": r"^\s*[^\W\d][^=]*\s[^\s=][^=]*$",
}


def syntax_problem(source: str, error: Exception) -> Finding:
    """The parser's own words are in English, so they are shown only for an unusual fault."""
    lines = source.split("\n")
    line = re.search(r"line (\d+)", str(error))
    row = int(line[1]) if line else max(1, len(source.splitlines()))
    why = re.sub(r" \(at .*\)$", "", str(error))
    words = _slip(lines[:row], why) or text("campaign.syntax", why=why)
    return problem("campaign.syntax", words, file=SETTINGS_FILE, row=row)


def _slip(lines: list[str], why: str) -> Text | None:
    """`lines` end with the faulty one."""
    if why == "Cannot overwrite a value":
        header = next(filter(None, map(_HEADER.fullmatch, reversed(lines))), None)
        if header and header[1]:
            return text("campaign.slip.header_off", header=header[2])
        return text("campaign.slip.repeated")
    faulty = lines[-1][:200].partition("#")[0]
    slip = next((name for name, look in _SLIPS.items() if re.search(look, faulty)), None)
    return text(f"campaign.slip.{slip}") if slip else None
