"""The sizes from which each unsized pipe is chosen, and what each costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from acueducto.campaign.network import NetworkSettings
from acueducto.hydraulics.network import Network, Pipe
from acueducto.materials.names import plain
from acueducto.materials.pipes import Catalogs, PipeSize, is_size

# Nominal, where neither a norm nor a price list sets the smallest, and no tap's flow does.
USUAL_SMALLEST_MM = 25.0


@dataclass(frozen=True)
class CandidateDiameters:
    by_pipe: dict[str, tuple[PipeSize, ...]]  # from the narrowest up
    basis: Literal["price", "weight"]

    def cost_per_m(self, size: PipeSize) -> float:
        if self.basis == "price":
            return size.price_per_m or 0.0
        # A catalogue with no walls still ranks by weight, which goes as the square of the bore.
        return size.mass_kgm or (size.inner_mm / 75) ** 2


def priced_sizes(
    catalogs: Catalogs, catalog: str, settings: NetworkSettings
) -> tuple[PipeSize, ...]:
    """A catalogue at the prices of [network], where they are meant for it, else at its own."""
    sizes = catalogs.with_small_sizes(catalog)
    if settings.catalog is not None and plain(settings.catalog) != plain(catalog):
        return sizes

    def price(size: PipeSize) -> float | None:
        return next((p for name, p in settings.price_per_m.items() if is_size(size, name)), None)

    stated = tuple(replace(size, price_per_m=price(size)) for size in sizes)
    return stated if any(size.price_per_m for size in stated) else sizes


@dataclass(frozen=True)
class PipeDuty:
    """What rules sizes out for one pipe."""

    least_mm: float | None  # nominal; None where nothing asks for a minimum
    load_m: float  # at rest
    own_class: bool  # its row names a catalogue, which it keeps


def candidates_for(
    network: Network, catalogs: Catalogs, settings: NetworkSettings, duties: Mapping[str, PipeDuty]
) -> CandidateDiameters:
    """Prices count only if every catalogue in use has some, and then only priced sizes do."""
    unsized = [pipe for pipe in network.pipes if pipe.inner_mm is None]
    listed = {
        name: priced_sizes(catalogs, name, settings) for name in {p.catalog or "" for p in unsized}
    }
    by_price = all(any(s.price_per_m is not None for s in sizes) for sizes in listed.values())
    others = [size for name in settings.other_catalogs for size in catalogs.sizes(name)]
    ratings_m = sorted({size.rating_m for size in catalogs.pipes if size.rating_m})

    @cache
    def allowed(catalog: str, duty: PipeDuty) -> tuple[PipeSize, ...]:
        sizes = [s for s in listed[catalog] if s.price_per_m is not None or not by_price]
        if duty.own_class:
            sizes = [s for s in sizes if plain(s.catalog or "") == plain(catalog)] or sizes
        else:
            sizes += (s for s in others if s.price_per_m is not None or not by_price)
            sizes = _standing(sizes, duty.load_m, catalogs)
        least_mm = duty.least_mm
        if least_mm is None:
            least_mm = 0.0 if by_price else USUAL_SMALLEST_MM
        sizes.sort(key=lambda size: size.inner_mm)
        return tuple([s for s in sizes if (s.nominal_mm or s.inner_mm) >= least_mm] or sizes[-1:])

    def by_class(duty: PipeDuty) -> PipeDuty:
        """Loads that need the same class are one case."""
        return replace(duty, load_m=next((m for m in ratings_m if m >= duty.load_m), duty.load_m))

    by_pipe = {pipe.id: allowed(pipe.catalog or "", by_class(duties[pipe.id])) for pipe in unsized}
    return CandidateDiameters(by_pipe, "price" if by_price else "weight")


def _standing(sizes: Sequence[PipeSize], load_m: float, catalogs: Catalogs) -> list[PipeSize]:
    """Those that stand the load, and any other size in the weakest class of its material that does.

    With none, all of them: the pipe is left to fail.
    """
    sound = [size for size in sizes if size.rating_m is None or size.rating_m >= load_m]
    for weak in sizes:
        name = weak.size or ""
        if weak in sound or any(is_size(size, name) for size in sound):
            continue
        alike = (s for s in catalogs.pipes if s.material == weak.material and is_size(s, name))
        if strong := [size for size in alike if (size.rating_m or 0.0) >= load_m]:
            sound.append(_priced_like(min(strong, key=lambda size: size.rating_m or 0.0), weak))
    return sound or list(sizes)


def _priced_like(size: PipeSize, like: PipeSize) -> PipeSize:
    """At its own price, else at the same price by weight."""
    if size.price_per_m is not None or like.price_per_m is None:
        return size
    ratio = size.mass_kgm / like.mass_kgm if size.mass_kgm and like.mass_kgm else 1.0
    return replace(size, price_per_m=ratio * like.price_per_m)


def coefficients_of(pipe: Pipe, size: PipeSize) -> tuple[float | None, float | None]:
    """C and roughness. A pipe's own, from the campaign or the norm, holds at every size."""
    own_mm = pipe.roughness_mm
    return pipe.hazen_c or size.hazen_c, size.roughness_mm if own_mm is None else own_mm


def with_sizes(network: Network, sizes: Mapping[str, PipeSize]) -> Network:
    def sized(pipe: Pipe, size: PipeSize) -> Pipe:
        hazen_c, roughness_mm = coefficients_of(pipe, size)
        return replace(
            pipe,
            inner_mm=size.inner_mm,
            hazen_c=hazen_c,
            roughness_mm=roughness_mm,
            catalog=size.catalog,
            size=size.size,
            material=size.material,
            nominal_mm=size.nominal_mm,
            rating_m=size.rating_m,
        )

    pipes = (sized(pipe, sizes[pipe.id]) if pipe.id in sizes else pipe for pipe in network.pipes)
    return replace(network, pipes=tuple(pipes))
