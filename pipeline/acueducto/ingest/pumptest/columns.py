"""The columns of a pump test's sheet, in Spanish, Portuguese and English."""

from acueducto.ingest.table.columns import Column


def _names(names: str) -> tuple[str, ...]:
    return tuple(names.split(", "))


_RATE = _names(
    "caudal, caudal de bombeo, caudal de prueba, caudal constante, gasto, vazão, pumping rate, "
    "caudal promedio, caudal medio, caudal extraído, caudal bombeado, vazão de teste, vazão média, "
    "flow rate, flow, discharge, rate, q"
)
_STATIC = _names(
    "nivel estático, nivel estático del agua, profundidad del nivel estático, nivel inicial, "
    "nivel estático inicial, prof nivel estático, nivel freático, "
    "static level, static water level, static depth, nivel antes de bombear, "
    "nea, ne, n e, swl"
)
_DISTANCE = _names(
    "distancia, distancia al pozo, distancia al pozo de bombeo, distance, distance to well, r"
)
START_LABELS = _names("hora de inicio, inicio, inicio del bombeo, hora inicial, start, start time")
_TIME = _names(
    "tiempo acumulado, minutos acumulados, min acumulados, tiempo acum, "
    "t acum, tempo acumulado, tiempo transcurrido, tempo decorrido, "
    "tiempo de bombeo, tempo de bombeamento, tiempo, tempo, elapsed time, "
    "elapsed, minutos, minutes, min, t, tiempo del régimen, tiempo del escalón"
)
_SINCE_START = _names("desde el inicio, desde o início, since pumping started, since start")
_SINCE_STOP = _names(
    "tiempo de recuperación, tiempo desde la parada, tempo de recuperação, recovery time, t'"
)
_AFTER_STOP = _names("desde la parada, desde el paro, desde que paró, since stop, after stop")
_CLOCK = _names(
    "hora, hora de lectura, hora real, hora del día, horário, fecha y hora, date time, timestamp, "
    "tiempo horas, clock time, time of day, hour"
)
_DRAWDOWN = _names(
    "abatimiento, abatimiento total, abatimiento acumulado, descenso acumulado, descenso total, "
    "descenso, depresión, rebaixamento, "
    "abatim, abat, rebaix, s, sw"
)
_DEPTH = _names(
    "nivel dinámico, profundidad del agua, profundidad del nivel, depth to water, nivel del agua, "
    "profundidad al agua, profundidad del nivel del agua, profundidad del nivel dinámico, "
    "prof nivel agua, prof nivel, prof agua, nivel d'água, water depth, pumping level, "
    "nivel de bombeo, water level, profundidad, profundidade, nivel, level, "
    "nd, nda, n a, dtw"
)
_HEAD = _names("cota del agua, nivel piezométrico, carga, cota")
LEVELS = ("drawdown", "residual", "depth", "head", "recovery")
COLUMNS = (
    Column("time", "number", _TIME, unit="min", phrases=_SINCE_START),
    Column("since_stop", "number", _SINCE_STOP, unit="min", phrases=_AFTER_STOP),
    Column("clock", "number", _CLOCK, unit="min"),
    Column("date", "date", ("fecha", "data")),
    Column("drawdown", "number", _DRAWDOWN, unit="m", at_most=900),
    Column(
        "residual",
        "number",
        _names(
            "abatimiento residual, descenso residual, rebaixamento residual, residual drawdown, "
            "s', s' residual"
        ),
        unit="m",
        at_most=900,
    ),
    Column("depth", "number", _DEPTH, unit="m", at_most=900, phrases=("nivel desde",)),
    Column("head", "number", _HEAD, unit="m", phrases=("columna de agua",)),
    Column("recovery", "number", _names("recuperación, recuperação, ascenso"), unit="m"),
    Column("static", "number", _STATIC, unit="m", at_most=900),
    Column("rate", "number", _RATE, unit="l/s"),
    Column("distance", "number", _DISTANCE, unit="m"),
    Column("well", aliases=_names("pozo, piezómetro, pozo de observación, poço, piezometer")),
    Column("phase", aliases=_names("fase, etapa, stage")),
)
