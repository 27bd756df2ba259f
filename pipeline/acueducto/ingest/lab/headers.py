"""What the headers and labels of a lab report mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from acueducto.ingest.lab.parameters import Parameter, identify, parameters
from acueducto.ingest.lab.units import split_name
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.matching import stated_position

# Best first, for a report that has several columns or labels of one kind.
_ROLES = {
    "parameter": "parametro, parameter, determinacion, analito, analyte, analisis, ensayo, ensaio, "
    "analise, analysis, determinand, caracteristica, characteristic name, variable, sustancia, "
    "constituent, prueba, test, elemento, ion, parametro analizado, nombre parametro",
    "value": "resultado, result, valor, value, valor obtenido, valor encontrado, valor medido, "
    "valor hallado, valor muestra, valor determinado, valor reportado, valor obtido, "
    "valor analizado, valor resultado, encontrado, se encontro, obtenido, hallazgo, "
    "concentracion encontrada, concentracion obtenida, measured value, "
    "concentracion, concentration, result value, lectura, medicion",
    "unit": "unidad, unidade, unit, unidad medida, unid, und, u m",
    "basis": "expresado como, expresado, expressed as, expresso como, base, como",
    "symbol": "simbolo, symbol, formula, forma quimica",
    "qualifier": "qualifier, calificador, qualificador, signo, operador, sign, flag, qual",
    "source": "source, fuente, fonte, nombre fuente, source id, punto muestreo, ponto coleta, "
    "ponto amostragem, local coleta, estacion muestreo, punto monitoreo, "
    "sampling point, clave, sitio, sitio muestreo, site, site id, site name, lugar muestreo, "
    "nombre muestra, identificacion muestra, sample name, punto, ponto, pozo, well, captacion, "
    "estacion, station, procedencia, lugar, location, muestra, amostra, sample, sample id, "
    "id muestra, codigo muestra, codigo, id, nombre, name",
    "date": "fecha muestreo, fecha toma, fecha toma muestra, fecha recoleccion, data coleta, "
    "sampling date, sample date, date sampled, fecha hora muestreo, fecha, date, data, fecha hora, "
    "fecha recepcion, fecha analisis, fecha informe, fecha reporte, fecha emision, report date",
    "period": "ano, year, periodo, period, campana, campaign, epoca, temporada, season, mes, month",
    "detection": "ld, l d, ldm, l d m, ldd, lod, dl, mdl, limite deteccion, "
    "limite deteccion metodo, detection limit, limit detection",
    "quantification": "lc, l c, lcm, l c m, ldc, lq, l q, lqm, lpc, loq, rl, mrl, pql, "
    "limite cuantificacion, limite cuantificacion metodo, limite quantificacao, "
    "quantification limit, limit quantification, reporting limit",
}
# Columns of figures that are neither results nor parameters.
_LIMITS = re.compile(
    r"\b(?:limite?s?|lmp|lma|lmr|vmp|vma|cma|mcl|norma\w*|maxim\w+|max|minim\w+|min|permisibles?|"
    r"permitid[oa]s?|permite|admisibles?|recomendad[oa]s?|guia|guideline|standard|estandar|referencia\w*|"
    r"reference|ref|rango|range|oms|who|capre|nton|inen|coguanor|nom|eca|epa|ds|decreto|tulsma|"
    r"especificacion\w*|criterio|acc?eptable|aceitavel|deseable|tolerable|permissivel|portaria|"
    r"conama|resolucion|reglamento|(?:nb|nch|nso|nte|ntc|ntg|np|rts|res|unit|dto) ?\d+|copanit|"
    r"covenin|caa|usepa|alerta|requisito|esperado|exigido)\b"
)
_OF_THE_TEST = re.compile(
    r"\b(?:metodo|method|tecnica|incertidumbre|uncertainty|item|folio|cas|precio|irca|dilu[ct]\w+|"
    r"sensibilidad|incerteza|incert|unc|k 2|desviacion|rpd|recuperacion|recovery|volumen|"
    r"cumpl\w+|observaci\w+)\b|^(?:|n|u|no|nro|num|numero|blanco|blank|blanco de .*|hora|time)$"
)
# Beside a row of parameters these describe the site; over a column of results they name it.
_OF_THE_SITE = re.compile(
    r"\b(?:lat|latitude?|lon|long|longitude?|altitude?|coord\w*|utm|msnm|cota|elevacion|prof|"
    r"profundidad|depth|caudal|hora|time)\b|^(?:x|y|z|este|norte)$"
)
_WATERS = re.compile(
    r"(?:pozo|rio|quebrada|manantial|naciente|vertiente|tanque|grifo|muestra|m ?\d+"
    r"|el|la|los|las|san|santa|cerro|barrio|sector|aldea|laboratorio)\b"
)
_CONTROL = re.compile(
    r"(?:blanco|blank)(?: de(?:l)? (?:metodo|campo|viaje|reactivos?|laboratorio|calibracion))?"
    r"|(?:estandar|patron) de (?:control|verificacion|calibracion)(?: \d+)?|(?:method|field) blank"
    r"|(?:control|muestra|blanco|matriz) (?:fortificad|adicionad|enriquecid)[oa]|(?:matrix )?spike"
)
_DERIVED = re.compile(r"irca\b|suma de (?:cat|an)iones|balance ionico|error de balance|indice de")
_EXTREME = re.compile(r"(?:(?:valor|resultado|result) )?(?:maxim\w+|max|minim\w+|min)")
MARK = re.compile(r"\(?(\*+|[†‡]+|[¹²³⁴⁵⁶⁷⁸⁹])\)?|[(\[]([1-9a-e])[)\]]")
_TRAILING_MARK = re.compile(rf"(?<=\S) ?(?:{MARK.pattern})$")
_SAME_WATER = (
    r"de|del|obtenid|anal|lab|final|dupl|r[eé]pl|repet|confirm|(?:en )?campo|in situ|prom"
    r"|m[aá]x|m[ií]n|total|disuelt|\d+$|\("
)
_LINKS = frozenset({"de", "del", "la", "el", "da", "do", "of", "y", "en"})


@lru_cache(maxsize=65536)
def _key(label: str) -> str:
    words = (w for w in fold(label).split() if w not in _LINKS)
    return " ".join(re.sub(r"(?<=d)es$|(?<=[a-z]{3})(?:(?<=n)es|s)$", "", w) for w in words)


_RANKED = {
    _key(label): (role, rank)
    for role, labels in _ROLES.items()
    for rank, label in enumerate(labels.split(", "))
}


@dataclass(frozen=True)
class Vocabulary:
    """Our own names, and those that the file's settings add."""

    stated: Mapping[str, str] = field(default_factory=dict)  # our name by the file's

    positions: Mapping[str, int] = field(default_factory=dict)  # of those stated by letter

    @classmethod
    def of(cls, columns: Mapping[str, str]) -> "Vocabulary":
        places = {name: stated_position(header) for name, header in columns.items()}
        return cls(
            {_exact(header): name for name, header in columns.items()},
            {name: at for name, at in places.items() if at is not None and name in _ROLES},
        )

    def _stated(self, label: str) -> str | None:
        """`Valor*` is not `Valor`; but accents and capitals do not count."""
        if not self.stated:
            return None
        lettered = next((name for name in self.positions if label.endswith(f"[{name}]")), None)
        return lettered or self.stated.get(_exact(label))

    def role(self, label: str) -> tuple[str, int] | None:
        """What a column or a letterhead's label holds, and its rank among those that hold that."""
        if (name := self._stated(label)) is not None:
            return (name, -1) if name in _ROLES else None
        return _own_role(label)

    def kind(self, label: str) -> str:
        """The role alone; empty if the label has none."""
        return (self.role(label) or ("", 0))[0]

    def parameter(self, label: str) -> tuple[Parameter | None, str | None, str]:
        """The parameter that a label names, with the basis and the unit that it gives."""
        if not self.stated:
            return _own_parameter(label)
        name, unit = split_name(unmarked(label))
        stated = self._stated(label) or self._stated(name)
        if stated in parameters():
            return parameters()[stated], None, unit
        return _own_parameter(label)


@lru_cache(maxsize=65536)
def _own_role(label: str) -> tuple[str, int] | None:
    if not any(map(str.isalpha, label)):
        return None
    label = unmarked(label)
    return _RANKED.get(_key(label)) or _RANKED.get(_key(unmarked(split_name(label)[0])))


@lru_cache(maxsize=65536)
def _own_parameter(label: str) -> tuple[Parameter | None, str | None, str]:
    if not any(map(str.isalpha, label)):
        return None, None, ""
    name, unit = split_name(unmarked(label))
    # A form's export puts the question's group before it: `micro/e_coli`.
    found = identify(unmarked(name)) or identify(_ungrouped(name))
    if not found and " / " in name:  # in two languages, which must agree
        first, *others = map(identify, name.split(" / "))
        found = first if all(other == first for other in others) else None
    return (*found, unit) if found else (None, None, unit)


def _ungrouped(name: str) -> str:
    group, stroke, question = name.partition("/")
    return question if stroke and re.fullmatch("[a-z_]+", group) and not identify(group) else ""


def _exact(label: str) -> str:
    return fold(label) + "*" * label.count("*")


def is_setting(name: str) -> bool:
    """Whether `columns` or `units` may state this name."""
    return name in _ROLES or name in parameters()


@lru_cache(maxsize=8192)
def unmarked(label: str) -> str:
    """Without the mark of its footnote.

    >>> unmarked("Valor*"), unmarked("Arsénico (1)"), unmarked("mg/dm³")
    ('Valor', 'Arsénico', 'mg/dm³')
    """
    return label if label.endswith("m³") else _TRAILING_MARK.sub("", label)


def is_control(cell: str) -> bool:
    """Whether a sample is the laboratory's own blank or spike."""
    return bool(_CONTROL.fullmatch(fold(cell)))


def is_derived(name: str) -> bool:
    """Whether a row is worked out from the results, and is none itself."""
    return bool(_DERIVED.match(fold(name)))


def describes_site(header: str) -> bool:
    return bool(_OF_THE_SITE.search(fold(header)))


def names_remarks(header: str) -> bool:
    return bool(re.match(r"obs|nota|note|coment|comment|remark|$", fold(header)))


def names_limits(words: str) -> bool:
    return bool(_LIMITS.search(fold(words)))


def names_extreme(header: str) -> bool:
    """A bare `Máximo`, which may be the norm's or the worst of several samples."""
    return bool(_EXTREME.fullmatch(fold(split_name(header)[0])))


def holds_no_results(header: str) -> bool:
    """A site may be called `Pozo La Norma`, and a sample may give its hour."""
    folded = fold(header)
    if header.startswith("%") or header.endswith(("%", "(%)")):
        return True
    return not _WATERS.match(folded) and (names_limits(folded) or bool(_OF_THE_TEST.search(folded)))


def result_suffix(header: str) -> str | None:
    """What follows the word in a header such as "Resultado Pozo 2"; None for any other header."""
    found = re.fullmatch(r"(?:resultados?|results?)[\s_:-]+(.+)", header, re.IGNORECASE)
    if found is None:
        return None
    generic = re.match(_SAME_WATER, found[1], re.IGNORECASE)
    return "" if generic else found[1]
