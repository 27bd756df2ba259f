"""The search for blunders. Each gets one finding, and the points that it touches become suspect."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from acueducto.core.findings import Finding, some
from acueducto.ingest.survey.model import SAME_HEIGHT_M, SAME_PLACE_M
from acueducto.ingest.survey.spikes import find_spikes
from acueducto.ingest.survey.strays import FAR_M, components, find_strays
from acueducto.words import Text, text

_MOST_LISTED = 500  # of one kind; the rest are counted
_ENOUGH_TO_JUDGE = 12  # in a smaller survey, a point on its own is nothing odd
_A_SECOND_SITE = 20  # this many points together, however far, are no slip of a digit
_COINCIDENT_M = 0.02
_A_HEAP = 50
_A_CODE = 5  # an "id" on this many places is a feature code
_LANDMARKS = (
    r"(?i)po[zç]o|well|fuente|fonte|manantial|nacim|nascente|spring|captac|captaç|toma\b|intake|"
    r"tanque|tank|reserv|cerro|cima|morro|hill|summit"
)
_LEVEL_PAIR_M = 10.0
_LEVEL_OFFSET_M = 2.0
# A fix's own stated accuracy, in metres: too rough to level a pipe by, and too poor to use at all.
_ROUGH_FIX_M = 1.0
_POOR_FIX_M = {"accuracy": 30.0, "vertical_accuracy": 15.0}


@dataclass(frozen=True)
class Known:
    """What the campaign says that bears on the search."""

    sites: tuple[str, ...] = ()  # the points that sources and tanks stand on
    waived: tuple[tuple[str, str | None], ...] = ()  # check and point


@dataclass
class _Search:
    points: pd.DataFrame
    known: Known
    fault: np.ndarray
    findings: list[Finding] = field(default_factory=list)

    def suspect(self, name: str, at: np.ndarray) -> None:
        """Unless the engineer has vouched for the point with a waiver."""
        vouched = [point for check, point in self.known.waived if check == f"survey.{name}"]
        if None not in vouched:
            at = at[~self.points["id"].iloc[at].isin(vouched).to_numpy()]
            self.fault[at[self.fault[at] == ""]] = name

    def report(
        self, name: str, at: int, words: Text, value: float | None = None, where: object = None
    ) -> None:
        point = self.points.iloc[at]
        x, y = np.asarray(point[["x", "y"]] if where is None else where, dtype=float).tolist()
        self.findings.append(
            Finding(
                f"survey.{name}",
                "warn",
                words,
                point["id"],
                None if value is None else float(value),
                unit=None if value is None else "m",
                file=point["file"],
                row=int(point["row"]),
                x=x,
                y=y,
            )
        )

    def listed(self, name: str, cases: np.ndarray) -> Iterator[int]:
        """The cases that get a finding of their own."""
        yield from cases[:_MOST_LISTED].tolist()
        if (rest := len(cases) - _MOST_LISTED) > 0:
            words = text("survey.more", count=rest, fault=text(f"survey.fault.{name}"))
            self.findings.append(Finding(f"survey.{name}", "warn", words))


def find_blunders(
    points: pd.DataFrame, own_crs: list[str | None], crs: str | None, known: Known
) -> tuple[np.ndarray, tuple[Finding, ...]]:
    """Each point's fault, or "", and the findings."""
    search = _Search(points, known, np.full(len(points), "", dtype=object))
    _poor_fixes(search)
    if len(points) > 1:
        landmark = points["id"].isin(known.sites) | points["description"].str.contains(_LANDMARKS)
        _strays(search, own_crs, crs, landmark.to_numpy())
        _levels_between_files(search)
        _spikes(search, landmark.to_numpy())
        _repeated_ids(search)
        _coincident(search)
        _ids_shared_by_files(search)
    return search.fault, tuple(search.findings)


def _poor_fixes(search: _Search) -> None:
    points = search.points
    limits = pd.Series({name: limit for name, limit in _POOR_FIX_M.items() if name in points})
    if limits.empty:
        return
    stated = points[list(limits.index)]
    poor, worst = (stated > limits).any(axis=1), stated.max(axis=1)
    search.suspect("poor_fix", np.flatnonzero(poor))
    for at in search.listed("poor_fix", np.flatnonzero(poor)):
        words = text("survey.poor_fix", id=points["id"].iat[at], accuracy=worst.iat[at])
        search.report("poor_fix", at, words, worst.iat[at])
    for _, rough in points[~poor & (worst > _ROUGH_FIX_M) & points["z"].notna()].groupby("source"):
        most = worst[rough.index].max()
        words = text("survey.rough_fixes", count=len(rough), ids=some(rough["id"]), accuracy=most)
        search.report("poor_fix", int(rough.index[0]), words, most)


def _strays(
    search: _Search, own_crs: list[str | None], crs: str | None, landmark: np.ndarray
) -> None:
    points = search.points
    found = find_strays(points, own_crs, crs)
    for name in ("swapped_axes", "wrong_hemisphere", "wrong_zone"):
        cases = np.flatnonzero(found.slip == name)
        search.suspect(name, found.at[cases])
        for case in search.listed(name, cases):
            point = points.iloc[found.at[case]]
            words = text(f"survey.{name}", id=point["id"], x=point["own_x"], y=point["own_y"])
            search.report(name, found.at[case], words, where=found.mended[case])
    far, unexplained = found.distance_m > FAR_M, found.slip == ""
    site = unexplained & (found.company >= _A_SECOND_SITE)
    odd = unexplained & ~site & (far | (len(points) >= _ENOUGH_TO_JUDGE))
    doubted = odd & (far | ~landmark[found.at])
    search.suspect("far_outlier", found.at[doubted])
    for case in search.listed("far_outlier", np.flatnonzero(odd)):
        at, distance = found.at[case], found.distance_m[case]
        key = "survey.far_outlier" if doubted[case] else "survey.far_landmark"
        search.report(
            "far_outlier", at, text(key, id=points["id"].iat[at], km=distance / 1e3), distance
        )
    if site.any():
        at, distance = found.at[site][0], found.distance_m[site].min()
        words = text(
            "survey.far_group", count=site.sum(), id=points["id"].iat[at], km=distance / 1e3
        )
        search.report("far_outlier", at, words, distance)


def _levelled(search: _Search) -> pd.DataFrame:
    usable: pd.Series[bool] = search.points["z"].notna() & (search.fault == "")
    return search.points[usable]


def _levels_between_files(search: _Search) -> None:
    """Two files over the same ground whose heights differ throughout have different benchmarks."""
    if search.points["source"].nunique() < 2:
        return
    files = [points for _, points in _levelled(search).groupby("source")]
    if not files:
        return
    base = max(files, key=len)
    tree = KDTree(base[["x", "y"]].to_numpy(), balanced_tree=False)
    for other in (points for points in files if points is not base):
        apart, nearest = tree.query(other[["x", "y"]].to_numpy())
        steps = other["z"].to_numpy() - base["z"].to_numpy()[nearest]
        # Ground can rise between two points, so only what no slope explains is counted.
        beyond = np.sign(steps) * (abs(steps) - apart / 10).clip(0)
        close = apart <= _LEVEL_PAIR_M * 5
        lower, upper = np.percentile(beyond[close], [20, 80]) if close.sum() >= 3 else (0, 0)
        if lower > _LEVEL_OFFSET_M or upper < -_LEVEL_OFFSET_M:
            offset = float(np.median(steps[close]))
            words = text("survey.other_datum", offset=offset, other=base["file"].iat[0])
            search.report("height_datum", int(other.index[close][0]), words, offset)
            search.suspect("height_datum", other.index.to_numpy())


def _spikes(search: _Search, landmark: np.ndarray) -> None:
    levelled = _levelled(search)
    # A heap of points in one place would cost n² here, and is found later as coincident.
    levelled = levelled[levelled.groupby(["x", "y"])["z"].transform("size") <= _A_HEAP]
    if levelled.empty:
        return
    # Each observation is judged once, however often it is repeated.
    same = levelled.groupby(["x", "y", "z"], sort=False).ngroup().to_numpy()
    distinct = levelled.iloc[np.unique(same, return_index=True)[1]]
    at, z = distinct.index.to_numpy(), distinct["z"].to_numpy()
    spike, expected = find_spikes(distinct[["x", "y"]].to_numpy(), z, landmark[at])
    search.suspect("spike", levelled.index.to_numpy()[spike[same]])
    for case in search.listed("spike", np.flatnonzero(spike)):
        words = text("survey.spike", id=distinct["id"].iat[case], z=z[case], near=expected[case])
        search.report("spike", at[case], words, z[case])


def _spans(points: pd.DataFrame, group: np.ndarray) -> pd.DataFrame:
    """For each group: how far apart its points are in plan and in height, and how many they are."""
    grouped = points[["x", "y", "z"]].groupby(group)
    span = (grouped.max() - grouped.min()).fillna(0)
    plan = np.hypot(span["x"], span["y"])
    return pd.DataFrame({"plan": plan, "height": span["z"], "count": grouped.size()})


def _repeated_ids(search: _Search) -> None:
    points = search.points
    repeated = points[points.duplicated(["source", "id"], keep=False)]
    group = repeated.groupby(["source", "id"], sort=False).ngroup().to_numpy()
    spans = _spans(repeated, group)
    moved = (spans["plan"] > SAME_PLACE_M).to_numpy()
    # Where repeats are the rule, the column holds codes, or the numbering restarts at each station.
    share = repeated["source"][moved[group]].value_counts() / points["source"].value_counts()
    usual = repeated["source"].map(share).gt(0.5).groupby(group).any() & (moved.sum() > 2)
    code = moved & ((spans["count"] >= _A_CODE) | usual).to_numpy()
    for _, coded in repeated[code[group]].groupby("source"):
        words = text("survey.ids_are_codes", ids=some(coded["id"].unique().tolist()))
        search.report("duplicate_id", int(coded.index[0]), words)
    conflict = ~code & (moved | (spans["height"] > SAME_HEIGHT_M).to_numpy())
    search.suspect("duplicate_id", repeated.index.to_numpy()[conflict[group]])
    for case in search.listed("duplicate_id", np.flatnonzero(~code)):
        seen, span = repeated[group == case], spans.iloc[case]
        words = text(
            "survey.duplicate_id" if conflict[case] else "survey.observed_again",
            id=seen["id"].iat[0],
            rows=some(map(str, seen["row"])),
            plan=span["plan"],
            height=span["height"],
        )
        search.report("duplicate_id", int(seen.index[1]), words)


def _coincident(search: _Search) -> None:
    levelled = _levelled(search)
    if levelled.empty:
        return
    # Rounded to centimetres first, so that a heap of points in one place cannot make n² pairs.
    cells = (levelled["x"] * 100).round().to_numpy() + 1j * (levelled["y"] * 100).round().to_numpy()
    places, place = np.unique(cells, return_inverse=True)
    tree = KDTree(np.column_stack([places.real, places.imag]), balanced_tree=False)
    group = components(tree.query_pairs(_COINCIDENT_M * 100, output_type="ndarray"), tree.n)[place]
    shared = np.bincount(group)[group] > 1
    levelled, group = levelled[shared], group[shared]
    spans = _spans(levelled, group)
    at_odds = spans.index[(spans["height"] > SAME_HEIGHT_M) & (spans["plan"] < SAME_PLACE_M)]
    search.suspect("coincident", levelled.index.to_numpy()[np.isin(group, at_odds)])
    for case in search.listed("coincident", at_odds.to_numpy()):
        seen, step = levelled[group == case], spans["height"][case]
        words = text("survey.coincident", ids=some(seen["id"]), step=step)
        search.report("coincident", int(seen.index[1]), words, step)


def _ids_shared_by_files(search: _Search) -> None:
    """Each day's file may count from 1: the ground is sound, and only the ids are unusable."""
    if search.points["source"].nunique() < 2:
        return
    named = search.points[search.points["named"]].drop_duplicates(["source", "id"])
    shared = named[named.duplicated("id", keep=False)]
    group = shared.groupby("id", sort=False).ngroup().to_numpy()
    clash = shared[(_spans(shared, group)["plan"] > SAME_PLACE_M).to_numpy()[group]]
    for _, later in clash[clash.duplicated("id")].groupby("source"):
        words = text("survey.ids_shared", ids=some(later["id"].tolist()))
        search.report("duplicate_id", int(later.index[0]), words)
