"""Price lists and quantities for the tests of costs."""

from acueducto.campaign.inputs import InputFile
from acueducto.costs.pricing import verbatim
from acueducto.costs.quantities import Quantity
from acueducto.ingest.prices.reader import read_prices

HEADER = "key,description,unit,quantity,price,includes,output,crews"


def price_list(folder, *rows, header=HEADER):
    """Rows may leave out their last cells."""
    padded = (row + "," * (header.count(",") - row.count(",")) for row in rows)
    path = folder / "prices.csv"
    path.write_text("\n".join((header, *padded)) + "\n", encoding="utf-8")
    return read_prices(InputFile.at(path))


def quantity(key, place="network", price=None, material=None, **measures):
    return Quantity(verbatim(place), place, key, verbatim(key), measures, price, material)
