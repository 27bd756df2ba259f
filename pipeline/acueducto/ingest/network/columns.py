"""The columns of the node, pipe and street files, in Spanish, Portuguese and English."""

from acueducto.ingest.table.columns import Column

_NODE = ("node", "nodo", "nudo", "nó", "junction", "unión", "nombre", "name", "código", "label")
_POINT = ("punto", "punto topográfico", "ponto", "survey point", "estación", "pto")
_ELEVATION = ("cota", "cota terreno", "elevación", "elevação", "altitud", "elev", "z", "ground")
NODE_COLUMNS = (
    Column("id", aliases=_NODE, required=True),
    Column("point", aliases=_POINT),
    Column(
        "x",
        "number",
        ("lon", "este", "easting", "leste", "east", "oeste", "e", "longitude", "longitud"),
    ),
    Column("y", "number", ("norte", "northing", "north", "n", "latitude", "latitud", "lat")),
    Column("elevation", "number", _ELEVATION, "m", at_most=9000),
    Column("weight", "number", ("peso", "ponderación", "factor", "share")),
    Column("area", "number", ("área tributaria", "área de aporte", "superficie"), "ha"),
    Column(
        "demand",
        "number",
        ("demanda", "demanda base", "base demand", "caudal", "consumo", "gasto", "vazão"),
        "l/s",
    ),
    Column("kind", aliases=("tipo", "type", "dispositivo", "device", "estructura")),
    Column(
        "setting",
        "number",
        ("ajuste", "consigna", "presión de salida", "outlet pressure", "pressão de saída"),
        "m",
    ),
)

_PIPE = ("pipe", "tramo", "tubería", "trecho", "tubo", "línea", "link", "nombre", "name", "código")
_FROM = ("from", "desde", "de", "nodo inicial", "nudo inicial", "nó inicial", "inicio", "origen")
_TO = ("to", "hasta", "a", "nodo final", "nudo final", "nó final", "fin", "final", "destino")
_SIZE = ("diámetro nominal", "nominal size", "nominal diameter", "dn", "nominal", "diam nom")
_INNER = (
    "diámetro interior",
    "diámetro interno",
    "inner diameter",
    "inside diameter",
    "di",
    "diam int",
)
_HAZEN = (
    "c",
    "c hazen williams",
    "hazen williams",
    "coeficiente c",
    "chw",
    "hazen",
    "hazen williams c",
)
_MINOR = ("k accesorios", "k", "pérdidas menores", "minor loss", "k total", "accesorios")
# Columns that count a pipe's lots, by the use that the census gives them.
LOT_USES = {
    "dwelling": ("viviendas", "casas", "lotes", "hogares", "domicílios", "houses", "lots"),
    "school": ("escuelas", "colegios", "escolas"),
    "church": ("iglesias", "templos", "igrejas", "churches"),
}
PIPE_ATTRIBUTES = (
    Column("id", aliases=(*_PIPE, "label")),
    Column(
        "length",
        "number",
        ("longitud", "largo", "comprimento", "extensão", "long", "l", "length scaled"),
        "m",
    ),
    Column("catalog", aliases=("catálogo", "catalogue")),
    Column("size", aliases=_SIZE),
    Column("material"),
    Column("inner", "number", _INNER, "mm", at_most=3000),
    Column("diameter", aliases=("diámetro", "diam", "d", "ø")),
    Column("hazen_c", "number", _HAZEN, at_most=200),
    Column("roughness", "number", ("rugosidad absoluta", "rugosidad", "rugosidade"), "mm"),
    Column("minor_k", "number", _MINOR, at_most=500),
    Column("existing", aliases=("existente", "existe", "exists")),
    Column("status", aliases=("estado", "situación", "condición")),
    *(Column(use, "number", aliases) for use, aliases in LOT_USES.items()),
)
_FROM_NODE: tuple[str, ...] = (
    *_FROM,
    "node 1",
    "node1",
    "nodo 1",
    "nudo 1",
    "start node",
    "start",
    "montante",
)
_FROM_NODE += ("nó montante", "ni", "n inicial", "nodo inicio", "nudo inicio")
_TO_NODE: tuple[str, ...] = (
    *_TO,
    "node 2",
    "node2",
    "nodo 2",
    "nudo 2",
    "end node",
    "end",
    "para",
    "jusante",
)
_TO_NODE += ("nó jusante", "nf", "n final", "nodo fin", "nudo fin", "stop node")
PIPE_COLUMNS = (
    Column("from_node", aliases=_FROM_NODE, required=True),
    Column("to_node", aliases=_TO_NODE, required=True),
    *PIPE_ATTRIBUTES,
)
LINE_COLUMNS = (
    Column("from_node", aliases=_FROM_NODE),
    Column("to_node", aliases=_TO_NODE),
    *PIPE_ATTRIBUTES,
)

STREET_NAMES = ("calle", "rua", "vía", "camino", "road", "nombre", "name", "id")
STREET_COLUMNS = (
    Column("street", aliases=STREET_NAMES),
    Column("points", aliases=("puntos", "pontos", "secuencia", "vértices"), required=True),
)
