"""Going through a large matrix a piece at a time."""

from collections.abc import Iterator

from lwk_core.interruption import checkpoint


def blocks(length: int, breadth: int, cells: int = 500_000) -> Iterator[slice]:
    """Slices along one axis of a matrix, of about `cells` each, so that temporary copies stay small."""
    step = max(1, cells // max(1, breadth))
    for start in range(0, length, step):
        checkpoint()
        yield slice(start, start + step)
