"""What the headers and labels of a lab report mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from acueducto.ingest.lab.parameters import Parameter, identify, parameters
from acueducto.ingest.lab.units import split_name
from acueducto.ingest.table.folding import fold

# Best first, for a report that has several columns or labels of one kind.
_ROLES = {
    "parameter": "parametro, parameter, determinacion, analito, analyte, analisis, ensayo, ensaio, "
    "analise, analysis, determinand, caracteristica, characteristic name, variable, sustancia, "
    "constituent, prueba, test, elemento, parametro analizado, nombre parametro",
    "value": "resultado, result, valor, value, valor obtenido, valor encontrado, valor medido, "
    "valor hallado, valor muestra, valor determinado, valor reportado, valor obtido, "
    "concentracion encontrada, concentracion obtenida, measured value, "
    "concentracion, concentration, result value, lectura, medicion",
    "unit": "unidad, unidade, unit, unidad medida, unid, und, u m",
    "basis": "expresado como, expresado, expressed as, expresso como, base, como",
    "symbol": "simbolo, symbol, formula",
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
    "quantification": "lc, l c, lcm, l c m, ldc, lq, l q, lqm, loq, rl, mrl, pql, "
    "limite cuantificacion, limite cuantificacion metodo, limite quantificacao, "
    "quantification limit, limit quantification, reporting limit",
}
# Columns of figures that are neither results nor parameters.
_NO_RESULT = re.compile(
    r"\b(?:limite?|lmp|lma|lmr|vmp|vma|cma|mcl|norma\w*|maxim\w+|max|minim\w+|min|permisible|"
    r"permitido|admisible|recomendado|guia|guideline|standard|referencia|reference|rango|range|"
    r"oms|who|capre|nton|inen|coguanor|nom|eca|epa|ds|decreto|especificacion|criterio|metodo|"
    r"method|tecnica|incertidumbre|uncertainty|lat|latitude?|lon|long|longitude?|altitude?|"
    r"coord\w*|utm|msnm|cota|elevacion|profundidad|depth|caudal|hora|time|item|folio|cas|precio|"
    r"acc?eptable|aceitavel|deseable|tolerable|permissivel|portaria|conama|resolucion|reglamento|"
    r"(?:nb|nch|nso|nte|ntc|np|rts|res|unit|dto) ?\d+|copanit|covenin|caa|usepa|dilu[ct]\w+|"
    r"sensibilidad|incerteza|unc|k 2|desviacion|rpd|recuperacion|recovery|blanco|blank|"
    r"alerta|cumpl\w+|observaci\w+)\b|^(?:|n|u|no|nro|num|numero|x|y|z|este|norte)$"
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

    stated: Mapping[str, str] = field(default_factory=dict)  # our name by the file's, folded

    @classmethod
    def of(cls, columns: Mapping[str, str]) -> "Vocabulary":
        return cls({fold(header): name for name, header in columns.items()})

    def role(self, label: str) -> tuple[str, int] | None:
        """What a column or a letterhead's label holds, and its rank among those that hold that."""
        if (name := self.stated.get(fold(label))) is not None:
            return (name, -1) if name in _ROLES else None
        return _RANKED.get(_key(label)) or _RANKED.get(_key(split_name(label)[0]))

    def kind(self, label: str) -> str:
        """The role alone; empty if the label has none."""
        return (self.role(label) or ("", 0))[0]

    def parameter(self, label: str) -> tuple[Parameter | None, str | None, str]:
        """The parameter that a label names, with the basis and the unit that it gives."""
        name, unit = split_name(label)
        stated = self.stated.get(fold(label)) or self.stated.get(fold(name))
        if stated in parameters():
            return parameters()[stated], None, unit
        found = identify(name)
        return (*found, unit) if found else (None, None, unit)


def is_setting(name: str) -> bool:
    """Whether `columns` or `units` may state this name."""
    return name in _ROLES or name in parameters()


def holds_no_results(header: str) -> bool:
    return bool(_NO_RESULT.search(fold(header)))


def result_suffix(header: str) -> str | None:
    """What follows the word in a header such as "Resultado Pozo 2"; None for any other header."""
    found = re.fullmatch(r"(?:resultados?|results?)[\s_:-]+(.+)", header, re.IGNORECASE)
    if found is None:
        return None
    generic = re.match(r"(?:de|del|obtenid|anal|lab|final|\d+$|\()", found[1], re.IGNORECASE)
    return "" if generic else found[1]
