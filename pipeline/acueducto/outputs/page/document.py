"""report.html: one file that asks the network for nothing."""

from base64 import b64encode
from collections import Counter
from collections.abc import Mapping
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from acueducto.costs.budget import Budget
from acueducto.outputs.figures.model import Figures
from acueducto.outputs.files import OutputFiles
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.page.answers import answers
from acueducto.outputs.page.drawing import Drawing, draw
from acueducto.outputs.page.listing import OUTCOMES, grouped
from acueducto.outputs.page.sums import panels
from acueducto.outputs.review import Review
from acueducto.outputs.summary import Summary
from acueducto.outputs.symbology import MapKey
from acueducto.system.serviceability import Serviceability
from acueducto.words import say
from acueducto_rules import Pack

_PACKAGE = "acueducto.outputs.page"
_STYLES = ("page.css", "map.css")
_SCRIPTS = ("view.js", "features.js", "labels.js", "map.js", "page.js")


def web_page(
    key: MapKey,
    summary: Summary,
    review: Review,
    service: Serviceability,
    budget: Budget,
    layers: MapLayers,
    figures: Figures,
    norms: Mapping[str, Pack],
) -> OutputFiles:
    language, groups = key.language, grouped(review.every)
    drawing = draw(layers, review.every, key)
    style, script = _joined(_STYLES) + _widths(drawing), _joined(_SCRIPTS)
    counts = Counter(group.outcome for group in groups for _ in group.entries)
    page = (
        _environment()
        .get_template("page.html.jinja")
        .render(
            say=lambda entry, **values: say(entry, language, **values),
            key=key,
            policy=_policy(style, script),
            style=style,
            script=script,
            answers=answers(service, summary.figures, budget, groups, language),
            tally=summary.figures["findings"],
            panels=panels(summary.figures, budget, language),
            drawing=drawing,
            groups=groups,
            counts={outcome: counts[outcome] for outcome in OUTCOMES if counts[outcome]},
            plots=[
                (figure.caption, b64encode(figure.svg).decode())
                for figure in figures.items
                if figure.kind != "plan"  # the map shows the same
            ],
            norms=norms,
        )
    )
    return OutputFiles({"report.html": page.encode("utf-8")})


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE, "static"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment


def _joined(names: tuple[str, ...]) -> str:
    """Read as text, so that a checkout's CRLF cannot spoil the hash: browsers see only LF."""
    return "\n".join((files(_PACKAGE) / "static" / name).read_text("utf-8") for name in names)


def _widths(drawing: Drawing | None) -> str:
    """As rules of the style sheet, since the policy allows no `style` attribute."""
    paths = [path for paths in drawing.layers.values() for path in paths] if drawing else []
    widths = sorted({float(path.marks.width_px) for path in paths})
    return "".join(f'[data-width="{px:g}"] {{ --core: {px:g}; }}\n' for px in widths)


def _policy(style: str, script: str) -> str:
    """The browser runs these two and nothing else, and fetches nothing."""

    def hashed(source: str) -> str:
        return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"

    return (
        f"default-src 'none'; img-src data:; style-src {hashed(style)}; "
        f"script-src {hashed(script)}; base-uri 'none'; form-action 'none'"
    )
