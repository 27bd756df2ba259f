"""The sizes from which each unsized pipe is chosen, and what each costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from acueducto.campaign.network import NetworkSettings
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.hydraulics.network import Network, Pipe
from acueducto.materials.names import plain
from acueducto.materials.pipes import Catalogs, PipeSize, is_size

USUAL_SMALLEST_MM = 25.0  # nominal, where neither a norm nor a price list sets the smallest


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
    sizes = catalogs.sizes(catalog)
    if settings.catalog is not None and plain(settings.catalog) != plain(catalog):
        return sizes

    def price(size: PipeSize) -> float | None:
        return next((p for name, p in settings.price_per_m.items() if is_size(size, name)), None)

    stated = tuple(replace(size, price_per_m=price(size)) for size in sizes)
    return stated if any(size.price_per_m for size in stated) else sizes


def candidates_for(
    network: Network,
    catalogs: Catalogs,
    settings: NetworkSettings,
    limits: NetworkLimits,
    hydrant_feeds: frozenset[str],
    classes: Mapping[str, str],
) -> CandidateDiameters:
    """Prices count only if every catalogue in use has some, and then only priced sizes do.

    `classes` gives some pipes a stronger catalogue than their own.
    """
    unsized = [pipe for pipe in network.pipes if pipe.inner_mm is None]
    listed = {
        name: priced_sizes(catalogs, name, settings) for name in {p.catalog or "" for p in unsized}
    }
    priced = {n: [s for s in sizes if s.price_per_m is not None] for n, sizes in listed.items()}
    by_price = all(priced.values())
    least_mm = limits.min_diameter_mm or (0.0 if by_price else USUAL_SMALLEST_MM)
    feed_mm = max(least_mm, limits.least("network.hydrant_diameter", "mm") or 0.0)

    @cache
    def allowed(catalog: str, stronger: str | None, nominal_mm: float) -> tuple[PipeSize, ...]:
        sizes: Sequence[PipeSize] = priced[catalog] if by_price else listed[catalog]
        if stronger:
            sizes = (
                _priced_like(stronger, sizes, catalogs) if by_price else catalogs.sizes(stronger)
            )
        wide = [size for size in sizes if (size.nominal_mm or size.inner_mm) >= nominal_mm]
        return tuple(wide or sizes[-1:])

    by_pipe = {
        pipe.id: allowed(
            pipe.catalog or "",
            classes.get(pipe.id),
            feed_mm if pipe.id in hydrant_feeds else least_mm,
        )
        for pipe in unsized
    }
    return CandidateDiameters(by_pipe, "price" if by_price else "weight")


def _priced_like(catalog: str, usual: Sequence[PipeSize], catalogs: Catalogs) -> list[PipeSize]:
    """The usual sizes in another class: at its own prices, else at the same price by weight."""
    sizes = []
    for like in usual:
        if size := catalogs.find(catalog, like.size or ""):
            ratio = size.mass_kgm / like.mass_kgm if size.mass_kgm and like.mass_kgm else 1.0
            price = size.price_per_m or ratio * (like.price_per_m or 0.0)
            sizes.append(replace(size, price_per_m=price))
    return sizes


def with_sizes(network: Network, sizes: Mapping[str, PipeSize]) -> Network:
    def sized(pipe: Pipe, size: PipeSize) -> Pipe:
        return replace(
            pipe,
            inner_mm=size.inner_mm,
            hazen_c=pipe.hazen_c or size.hazen_c,
            roughness_mm=size.roughness_mm if pipe.roughness_mm is None else pipe.roughness_mm,
            size=size.size,
            material=size.material,
            nominal_mm=size.nominal_mm,
            rating_m=size.rating_m,
        )

    pipes = (sized(pipe, sizes[pipe.id]) if pipe.id in sizes else pipe for pipe in network.pipes)
    return replace(network, pipes=tuple(pipes))
