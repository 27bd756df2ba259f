"""The toolkit's enumerations that the adapter uses, and the size of each flow unit."""

from enum import IntEnum

from acueducto.core.units import LITRES_PER_GALLON, M_PER_FOOT, SECONDS_PER_DAY


class NodeValue(IntEnum):
    ELEVATION = 0
    BASE_DEMAND = 1
    EMITTER = 3
    TANK_LEVEL = 8
    OUTFLOW = 9
    HEAD = 10
    QUALITY = 12
    MIN_LEVEL = 20
    MAX_LEVEL = 21
    FULL_DEMAND = 32


class LinkValue(IntEnum):
    DIAMETER = 0
    LENGTH = 1
    ROUGHNESS = 2
    MINOR_K = 3
    INITIAL_STATUS = 4
    INITIAL_SETTING = 5
    FLOW = 8
    STATUS = 11
    SETTING = 12
    IN_CONTROL = 23
    LEAK_AREA = 26
    LEAK_EXPANSION = 27


class Option(IntEnum):
    TRIALS = 0
    ACCURACY = 1
    DEMAND_MULTIPLIER = 4
    HEAD_ERROR = 5
    FORMULA = 7
    VISCOSITY = 13
    EMITTER_BACKFLOW = 24
    PRESSURE_UNIT = 25


class Time(IntEnum):
    DURATION = 0
    PATTERN_START = 4


class Count(IntEnum):
    NODES = 0
    SOURCES = 1
    LINKS = 2
    CONTROLS = 5


class LinkKind(IntEnum):
    CHECK_VALVE = 0
    PIPE = 1
    PUMP = 2
    PRV = 3
    PSV = 4
    PBV = 5
    FCV = 6
    TCV = 7
    GPV = 8
    PCV = 9


class Formula(IntEnum):
    HAZEN_WILLIAMS = 0
    DARCY_WEISBACH = 1
    CHEZY_MANNING = 2


NODE_KINDS = ("junction", "reservoir", "tank")
CLOSED, OPEN, ACTIVE = 0, 1, 2  # a link's status; only a valve is ever active
UNBALANCED = 1  # the one warning that leaves no result
FIRST_ERROR = 100  # codes below it are warnings

# EPANET takes viscosity as a multiple of this, which is 2 % above the 1 cSt that its manual gives.
REFERENCE_VISCOSITY_M2S = 1.1e-5 * M_PER_FOOT**2

_GALLON_M3 = LITRES_PER_GALLON / 1000
# In the toolkit's order. The first five also put lengths in feet and diameters in inches.
M3S_PER_FLOW_UNIT = {
    "CFS": M_PER_FOOT**3,
    "GPM": _GALLON_M3 / 60,
    "MGD": 1e6 * _GALLON_M3 / SECONDS_PER_DAY,
    "IMGD": 4546.09 / SECONDS_PER_DAY,
    "AFD": 43560 * M_PER_FOOT**3 / SECONDS_PER_DAY,
    "LPS": 1e-3,
    "LPM": 1e-3 / 60,
    "MLD": 1e3 / SECONDS_PER_DAY,
    "CMH": 1 / 3600,
    "CMD": 1 / SECONDS_PER_DAY,
    "CMS": 1.0,
}
US_FLOW_UNITS = tuple(M3S_PER_FLOW_UNIT)[:5]
