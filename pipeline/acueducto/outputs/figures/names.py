"""Names short enough for a label or a table's cell."""


def one_line(words: str, most: int) -> str:
    """
    >>> one_line("Tanque\\nalto", 20), one_line("Tanque del cerro", 10)
    ('Tanque alto', 'Tanque de…')
    """
    joined = " ".join("".join(c if c.isprintable() else " " for c in words).split())
    return joined if len(joined) <= most else joined[: most - 1].rstrip() + "…"
