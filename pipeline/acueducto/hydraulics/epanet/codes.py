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
    MIN_VOLUME = 18
    MIN_LEVEL = 20
    MAX_LEVEL = 21
    VOLUME = 24
    DELIVERED = 31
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
    PATTERN = 15
    STATE = 16
    POWER = 18
    HEAD_CURVE = 19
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
    EXTRA_TRIALS = 14  # negative if an unbalanced instant halts the run
    DAMP_LIMIT = 17
    EMITTER_BACKFLOW = 24
    PRESSURE_UNIT = 25


class Time(IntEnum):
    DURATION = 0
    HYDRAULIC_STEP = 1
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


class LinkState(IntEnum):
    """What a pump or valve is in when EPANET warns of it."""

    NO_LIFT = 0
    PAST_CURVE = 5
    FLOW_UNMET = 6
    PRESSURE_UNMET = 7
    STALLED = -2  # ours: a pump of constant power that EPANET shut for want of flow
    STARVES = -1  # ours: a valve that would hold back a demand which has no other supply


class Formula(IntEnum):
    HAZEN_WILLIAMS = 0
    DARCY_WEISBACH = 1
    CHEZY_MANNING = 2


NODE_KINDS = ("junction", "reservoir", "tank")
CLOSED, OPEN, ACTIVE = 0, 1, 2  # a link's status; only a valve is ever active
UNBALANCED = 1  # the one warning that leaves no result
UNSTABLE = 2
SHUT_FOR_NOW = 1  # among a link's states: by a full or empty tank, or a pump for want of flow
WATER_KN_M3 = 9.802  # as EPANET weighs it, whatever the file's specific gravity
METRES = 2  # among the units of pressure
KW_PER_HP = 0.7457  # as EPANET rounds it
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
