"""Physical constants and the conversions used at the edges. Inside, everything is SI."""

GRAVITY = 9.80665  # m/s²
WATER_DENSITY = 1000.0  # kg/m³

SECONDS_PER_HOUR = 3600.0
SECONDS_PER_DAY = 86400.0
LITRES_PER_M3 = 1000.0

M_PER_FOOT = 0.3048
MM_PER_INCH = 25.4
LITRES_PER_GALLON = 3.785411784  # US
LPS_PER_GPM = LITRES_PER_GALLON / 60
PA_PER_PSI = 6894.757293168
M_HEAD_PER_PSI = PA_PER_PSI / (WATER_DENSITY * GRAVITY)
KW_PER_HP = 0.746


def lps_if_known(flow_m3s: float | None) -> float | None:
    return None if flow_m3s is None else flow_m3s * LITRES_PER_M3
