from datetime import datetime, timedelta

import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.campaign.power import SunSettings
from acueducto.core.findings import InputRefused
from acueducto.ingest.sunshine import read_sunshine

# Every file has 4.8 kWh/m² a day and 20 °C, at 12° south.
HOURS = [datetime(2019, 1, 1) + timedelta(hours=n) for n in range(8760)]
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"
DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def watts(hour):
    return 600 if 8 <= hour.hour < 16 else 0


def nasa(unit, *lines):
    return [
        "-BEGIN HEADER-",
        "Location: Latitude  -12.0   Longitude -77.12 ",
        f"ALLSKY_SFC_SW_DWN     All Sky Surface Shortwave Downward Irradiance ({unit}) ",
        "-END HEADER-",
        *lines,
    ]


FILES = {
    "climatology": nasa(
        "kW-hr/m^2/day",
        f"PARAMETER,{MONTHS},ANN",
        "T2M" + ",20" * 13,
        "ALLSKY_SFC_SW_DWN" + ",4.8" * 13,
    ),
    "monthly": nasa(
        "MJ/m^2/day",
        f"PARAMETER,YEAR,{MONTHS},ANN",
        "ALLSKY_SFC_SW_DWN,2019" + ",17.28" * 13,
        "T2M,2019" + ",20" * 13,
    ),
    "daily": nasa(
        "MJ/m^2/day",
        "YEAR,DOY,ALLSKY_SFC_SW_DWN,T2M",
        *(f"2019,{day},17.28,20" for day in range(1, 366)),
    ),
    "hourly": nasa(
        "Wh/m^2",
        "YEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN",
        *(f"2019,{h.month},{h.day},{h.hour},20,{watts(h)}" for h in HOURS),
    ),
    "typical year": [
        "Latitude (decimal degrees): -12.000",
        "month,year",
        "1,2019",
        "time(UTC),T2m,RH,G(h),Gb(n)",
        *(f"{h:%Y%m%d:%H%M},20,80,{watts(h)},1" for h in HOURS),
        "",
        "T2m: 2-m air temperature (degree Celsius)",
    ],
    "pvgis months": [
        "Latitude (decimal degrees):\t-12.000",
        "year\t\tmonth\t\tH(h)_m\t\tT2m",
        *(
            f"2019\t\t{name.title()}\t\t{4.8 * days:.2f}\t\t20"
            for name, days in zip(MONTHS.split(","), DAYS, strict=True)
        ),
    ],
    "epw": [
        "LOCATION,LIMA,-,PER,IWEC,846280,-12.00,-77.12,-5.0,13.0",
        *["COMMENTS"] * 7,
        *(f"2019,{h.month},{h.day},{h.hour + 1},0,?,20,1,1,1,1,1,1,{watts(h)},1" for h in HOURS),
    ],
}


def read(tmp_path, lines, **stated):
    path = tmp_path / "sol.csv"
    path.write_text("\r\n".join(lines), "utf-8", newline="")
    return read_sunshine(SunSettings(file="sol.csv", **stated), InputFile.at(path))


@pytest.mark.parametrize("kind", FILES)
def test_each_kind_of_file_gives_the_same_year(tmp_path, kind):
    sun = read(tmp_path, FILES[kind])
    assert sun.ghi_kwh_m2_day == pytest.approx([4.8] * 12)
    assert (sun.latitude_deg, sun.air_c, sun.findings[0].status) == (-12, (20,) * 12, "pass")


def test_a_missing_hour_takes_its_day_out_and_is_told(tmp_path):
    lines = [line.replace("2019,3,5,12,20,600", "2019,3,5,12,20,-999") for line in FILES["hourly"]]
    sun = read(tmp_path, lines)
    assert sun.ghi_kwh_m2_day[2] == pytest.approx(4.8)
    assert (sun.findings[0].status, sun.findings[0].text.values["skipped"]) == ("warn", 24)


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        (FILES["daily"][:-31], "missing for December"),
        (FILES["daily"][3:], "no known unit"),
        ([*FILES["daily"], "2019,1,17.28,20"], "row 371: This date appears twice"),
        ([line.replace("17.28", "17,28") for line in FILES["daily"]], "row 6"),
        ([line.replace("17.28", "17,28") for line in FILES["monthly"]], "row 6"),
        ([line.replace("DWN,4.8", "DWN,-999") for line in FILES["climatology"]], "January"),
        ([line.replace("H(h)_m", "H(i)_m") for line in FILES["pvgis months"]], "level surface"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, lines, says):
    with pytest.raises(InputRefused, match=says):
        read(tmp_path, lines)


def test_a_file_of_another_place_is_refused(tmp_path):
    with pytest.raises(InputRefused, match="south is negative"):
        read(tmp_path, FILES["monthly"], latitude_deg=12)
