"""The columns of a census, as paper forms, KoBo and ODK head them."""

from dataclasses import replace

from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.matching import Heading, Matcher

PARTS = ("men", "women", "adults", "children", "girls", "elderly")
COUNTS = ("people", *PARTS)
BAND = "age_band_"  # and its number: the name of each column of an age band
POSITIONS = ("x", "y", "latitude", "longitude", "location")
PERSONAL = ("age", "birth", "sex", "kin", "name")
# A sheet with one column for each status has a tick or a 1 in one of them.
TICKS = {
    "occupied": ("h", "habitada", "habitado", "ocupada", "ocupado"),
    "vacant": ("d", "deshabitada", "deshabitado", "desocupada", "desabitada", "unoccupied"),
    "under_construction": ("c", "en construcción", "construcción", "em construção"),
    "empty_lot": ("v", "predio vacío", "lote vacío", "vacío", "baldío", "solar", "terreno baldío"),
    "other": ("o", "otro", "otra", "outro"),
}
_PRECISION = (
    "precisión gps|gps precision|gps accuracy|accuracy|precisão|exactitud|horizontal accuracy"
    "|precisión horizontal|error gps|error horizontal|hacc|acc|h accuracy"
)
_HOUSES = ("n° vivienda", "n° casa", "casa", "vivienda", "hogar", "domicílio", "house", "household")


def _words(aliases: str) -> tuple[str, ...]:
    return tuple(aliases.split("|"))


def _people(*aliases: str) -> tuple[str, ...]:
    """Each alias, also as it stands under a group's header or beside `total`."""
    groups = ("{}", "población {}", "habitantes {}", "personas {}", "total {}", "{} total")
    return tuple(group.format(alias) for alias in aliases for group in groups)


_COLUMNS = (
    Column(
        "lot",
        aliases=_words(
            "lote|n° lote|lot id|lt|predio|parcela|plot|n° vivienda|n° casa|código vivienda|código"
            "|code|id|hh id|código catastral|clave catastral|casa|vivienda|hogar|domicílio|house"
            "|household|n°|n|item"
        ),
    ),
    Column(
        "block",
        aliases=_words("bloque|manzana|mz|mza|quadra|bloco|cuadra|sector|setor|barrio|bairro|zona"),
    ),
    Column(
        "use",
        aliases=_words(
            "uso|uso del lote|uso del predio|uso de suelo|land use|tipo de uso|tipo de predio"
            "|tipo de usuario|tipo de edificación|categoría|tipo|type|building"
        ),
        phrases=("uso del lote", "uso del predio", "uso tiene", "use of the lot"),
    ),
    Column(
        "status",
        aliases=_words(
            "estado de ocupación|condición de ocupación|estado de la vivienda|estado del lote"
            "|estado del predio|lot status|situación|situação|condición|estado|occupancy|estatus"
        ),
        phrases=("está habitada", "estado de la vivienda", "estado del lote"),
    ),
    Column(
        "people",
        "count",
        _people(*_words("personas|habitantes|población|pessoas|moradores|população|population"))
        + _people(*_words("persons|residents|inhabitants|ocupantes|integrantes|miembros|hab"))
        + _people(*_words("pers|habit|residentes|pobladores|occupants|población actual|pob|pop"))
        + _words("total people|n personas|no personas|n habitantes|no habitantes")
        + _words("household size|hh size|tamaño del hogar|family size|tamaño de la familia")
        + _words("tot pers|tot hab|pobtot|miembros count|members count|integrantes count")
        + _words("residen actualmente|viven actualmente|pers viv")
        + _words("carga familiar|total in hh|total|t|beneficiarios"),
        phrases=_words(
            "cuántas personas viven|cuántas personas habitan|personas que viven"
            "|personas que habitan|personas en la vivienda|personas en el hogar|habitantes por"
            "|personas por|miembros del hogar|miembros de la familia|integrantes de la familia"
            "|quantas pessoas moram|quantas pessoas vivem|how many people live"
            "|people in the household|household members|personas en la familia|personas en la casa"
            "|habitantes de la vivienda|habitantes en la vivienda|ocupantes de la vivienda"
            "|pessoas na casa|pessoas no domicílio|pessoas na família|moradores no domicílio"
            "|cuántos son en su|cuántos son en la|cuántos viven|cuántos habitan|cuántos miembros"
            "|cuántos integrantes|cuántos habitantes|cuántas personas conforman|quantos moram"
            "|cuántas personas integran|cuántas personas componen|cuántas personas residen"
        ),
    ),
    Column(
        "men",
        "count",
        _people("hombres", "varones", "masculino", "homens", "males", "masc", "h", "m"),
        phrases=("cuántos hombres", "quantos homens", "how many men"),
    ),
    Column(
        "women",
        "count",
        _people("mujeres", "femenino", "mulheres", "feminino", "females", "fem", "f", "m"),
        phrases=("cuántas mujeres", "quantas mulheres", "how many women"),
    ),
    Column("adults", "count", _people("adultos"), phrases=("cuántos adultos", "how many adults")),
    Column(
        "children",
        "count",
        _people("niños", "niños y niñas", "menores", "crianças", "boys"),
        phrases=("cuántos niños", "quantas crianças", "how many children"),
    ),
    Column("girls", "count", _people("niñas"), phrases=("cuántas niñas",)),
    Column("elderly", "count", _people("adultos mayores", "ancianos", "tercera edad", "idosos")),
    Column("x", "number", ("este", "easting", "leste", "utm e", "e"), "m"),
    Column("y", "number", ("norte", "northing", "utm n", "n"), "m"),
    Column("latitude", aliases=("latitud", "lat")),
    Column("longitude", aliases=("longitud", "lon", "long", "lng")),
    Column(
        "location",
        aliases=_words("gps|geopoint|_geolocation|punto gps|coordenadas|ubicación|localização"),
    ),
    Column(
        "name",
        aliases=_words(
            "jefe de familia|jefe de hogar|jefe(a) de familia|nombre|nombres y apellidos"
            "|apellidos y nombres|nombre completo|nombre del usuario|usuario|titular"
            "|nome do responsável|head of hh"
            "|nombre y apellido|propietario|nome|responsável|head of household|householder|owner"
        ),
        phrases=("jefe", "nombre del propietario", "head of household"),
    ),
    Column(
        "remarks",
        aliases=_words("observaciones|observação|observações|obs|notas|notes|description"),
    ),
    Column("precision", aliases=_words(_PRECISION)),
    Column("review", aliases=("_validation_status", "ReviewState")),
)
_TICK_COLUMNS = tuple(
    Column(
        status,
        aliases=tuple(
            f"{group} {alias}".strip()
            for alias in aliases
            for group in ("", "vivienda", "estado", "condición", "lote", "status")
        ),
    )
    for status, aliases in TICKS.items()
)

_BY_NAME = {column.name: column for column in _COLUMNS}
# Of a list with one row for each person.
PERSON_COLUMNS = (
    Column(
        "lot",
        aliases=_words(
            "lote|predio|parcela|plot|casa|vivienda|domicílio|house|dwelling|código catastral"
        ),
    ),
    Column(
        "family",
        aliases=_words("_parent_index|PARENT_KEY|hogar|familia|household|hh|núcleo familiar|ficha"),
    ),
    Column("head", aliases=_words("jefe de familia|jefe de hogar|head of household")),
    Column("code", aliases=("código", "id", "n°", "n")),
    replace(_BY_NAME["people"], kind="text"),  # `Persona` may head their names
    Column(
        "age",
        aliases=_words("edad|idade|años|años cumplidos"),
        phrases=("edad", "idade", "age", "cuántos años", "how old"),
    ),
    Column("birth", phrases=("nacimiento", "nascimento", "birth")),
    Column("sex", aliases=_words("sexo|género|gender"), phrases=("sexo", "sex", "gender")),
    Column("kin", aliases=("relación",), phrases=("parentesco", "relationship", "relación con")),
    Column(
        "name",
        aliases=_words("nombre|nombres y apellidos|apellidos y nombres|nombre completo|nome"),
        phrases=("nombre del miembro", "nombre del integrante", "nombre de la persona"),
    ),
    *(_BY_NAME[name] for name in ("block", "use", "status", "review", "precision", "location")),
    *(_BY_NAME[name] for name in ("latitude", "longitude")),
    *(replace(_BY_NAME[axis], aliases=_BY_NAME[axis].aliases[:-1]) for axis in "xy"),
)


def roles_in(row: list[str], matcher: Matcher) -> set[str]:
    """The columns that a row would name, if it were the header."""
    return set(matcher.match({at: Heading((c,) if c else ()) for at, c in enumerate(row)}).fits)


def census_columns(
    h_is_a_tick: bool = False, houses_are_ids: bool = True, n_is_north: bool = False
) -> tuple[Column, ...]:
    """Each flag settles a header that may mean two things.

    Beside the ticks `D`, `C` and `V`, a bare `H` is habitada, not hombres. `Vivienda` may tick or
    count the houses rather than number them. Beside an `E`, `N` is the northing, not a number.
    """
    lost = {
        "men" if h_is_a_tick else "occupied": ("h",),
        "lot": (*(() if houses_are_ids else _HOUSES), *(("n",) if n_is_north else ())),
        **({} if n_is_north else {"x": ("e",), "y": ("n",)}),
    }
    return tuple(
        replace(
            column, aliases=tuple(a for a in column.aliases if a not in lost.get(column.name, ()))
        )
        for column in (*_COLUMNS, *_TICK_COLUMNS)
    )
