"""What a census calls a lot's use and its status, in Spanish, Portuguese and English."""

import re

from acueducto.ingest.table.folding import fold, is_blank

DWELLING, OTHER = "dwelling", "other"
# The first that matches wins, so `casa comunal` stands before `casa`.
_USES = {
    "school": "escuela|colegio|preescolar|instituto|escola|creche|kinder|jardin infantil"
    "|(?:centro|institucion|unidad) (?:educativ[oa]|escolar)|educacion|educativo"
    "|i e(?: [ip])?(?= (?:n|no|nro|inicial|primaria|secundaria|\\d+)\\b)",
    "church": "iglesia|capilla|templo|ermita|igreja|capela|chapel|religioso",
    "health": "(?:centro|puesto|casa|unidad|posto|unidade) de (?:salud|saude)|posta(?: medica)?"
    "|clinica|hospital|dispensario|clinic|salud|saude",
    "sports_field": "campo (?:deportivo|de (?:futbol|futebol|beisbol|deportes|juegos?))|cancha"
    "|losa deportiva|estadio|(?:football|playing) field",
    "community": "(?:casa|salon|local|centro) (?:comunal|comunitario|social)|comunal"
    "|community (?:hall|centre|center)",
    "commercial": "comercio|comercial|tienda|pulperia|bodega|negocio|restaurante|comedor|loja"
    "|mercado|shop|store|business|market|com",
    "industrial": "industria|fabrica|taller|molino|factory|industry|workshop",
    "institutional": "institucion|institucional|publico|alcaldia|municipalidad|policia|oficina"
    "|prefeitura|office|public",
    "park": "parque|plaza|area verde|praca",
    DWELLING: "vivienda|casa|hogar|residencial?|habitacional|habitacion|domestico|domiciliar"
    "|domicilio|unifamiliar|multifamiliar|familiar|moradia|house|home|household|residential"
    "|residence|domestic|viv|dom|res|yes|detached|apartments|hut",
    OTHER: "otro|otra|outro|outra",
}
_STATUSES = {
    "unknown": r"sin (?:datos?|informacion|respuesta)|no (?:quis|brind|respond|contest|atend)\w*"
    "|ausentes?|rechazo|recusa|sem (?:dados?|informacao)|no (?:data|answer)|refused|absent",
    "under_construction": "construccion|construcao|construction|en obras?|em obras?",
    "empty_lot": "(?:predio|lote|solar|terreno) (?:vacio|baldio|vago|vazio|vacante)|baldio"
    "|(?:empty|vacant) (?:lot|plot|land)|sin (?:construir|vivienda)|^terreno$",
    "vacant": "dese?h?abitad[ao]|desocupad[ao]|inhabitad[ao]|abandonad[ao]|vaci[ao]|vazi[ao]"
    "|vag[ao]|vacante|(?:no|nao) (?:habitad|ocupad)[ao]|en desuso|unoccupied|not occupied"
    "|uninhabited|abandoned|empty",
    "occupied": "h?abitad[ao]|ocupad[ao]|en uso|em uso|activ[ao]|inhabited|in use",
}
# As a survey sheet abbreviates them, and as answers to "Is it lived in?".
_SHORT_STATUSES = {"h": "occupied", "d": "vacant", "c": "under_construction", "v": "empty_lot"}
_SHORT_STATUSES |= dict.fromkeys(("si", "sim", "yes"), "occupied")
_SHORT_STATUSES |= dict.fromkeys(("no", "nao"), "vacant")
# A form's multiple choice, as `comercio vivienda`: people live in a house that has a shop.
_ALSO_A_HOME = re.compile(
    rf"^(?:{_USES['commercial']}|commercial|taller)(?: y)? (?:vivienda|dwelling)$"
)
# The only uses that are no one's surname or trade, and so can be told from a column of names.
_UNMISTAKABLE = ("school", "church", "health", "sports_field", "community")
_USE_IN_NAME = re.compile("|".join(rf"(?P<{use}>{_USES[use]})\b" for use in _UNMISTAKABLE))
_STATUS_IN = {
    status: re.compile(rf"\b(?:{fold(status)}|{pattern})s?\b")
    for status, pattern in _STATUSES.items()
}

# People in each, which is not the people of a lot with several families, nor of a sector.
PER_FAMILY = re.compile(r"\bp[oe]r famil")
PER_HOME = re.compile(r"\bp[oe]r (?:famil|vivienda|casa|hogar|domicilio|house|dwelling)")


def known_use(words: str) -> str | None:
    """
    >>> known_use("Casa comunal"), known_use("Casa de Ana"), known_use("Ana")
    ('community', 'dwelling', None)
    """
    folded = fold(words)
    if _ALSO_A_HOME.search(folded):
        return DWELLING
    for use, pattern in _USES.items():
        if re.match(rf"(?:{fold(use)}|{pattern})(?:e?s)?\b", folded):
            return use
    return None


def canonical_use(words: str) -> str:
    """Our name for a use; for one that we do not know, the user's own word, folded."""
    return known_use(words) or fold(words)


def use_in_name(words: str) -> str | None:
    """The use of a lot that has `Escuela` or `Iglesia` written in place of a householder."""
    named = _USE_IN_NAME.match(fold(words))
    return named.lastgroup if named else None


def known_status(words: str) -> str | None:
    """
    >>> known_status("Vivienda Desehabitada"), known_status("no habitada"), known_status("s/d")
    ('vacant', 'vacant', 'unknown')
    """
    folded = fold(words)
    if words and is_blank(words):
        return "unknown"
    for status, pattern in _STATUS_IN.items():
        if pattern.search(folded):
            return status
    return _SHORT_STATUSES.get(folded)


def is_ticked(cell: str) -> bool:
    return not is_blank(cell) and fold(cell) not in ("0", "0 0", "no", "nao", "false", "falso")
