"""JSON from a file, taken out one checked field at a time. A field that nobody asks for is ignored."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from lwk_core.analysis.saved.archive import Archive, DamageError

T = TypeVar("T")


@dataclass(frozen=True)
class Field:
    value: Any
    where: str

    @classmethod
    def of(cls, archive: Archive, name: str) -> "Field":
        return cls(archive.json(name), name)

    def __getitem__(self, name: str) -> "Field":
        """An absent field counts as null."""
        return Field(self._of_type(dict).get(name), f"{name} in {self.where.rpartition(' in ')[2]}")

    def optional(self, read: Callable[["Field"], T]) -> T | None:
        return None if self.value is None else read(self)

    def each(self) -> list["Field"]:
        return [Field(value, self.where) for value in self._of_type(list)]

    def entries(self, read: Callable[["Field"], T]) -> dict[str, T]:
        return {name: read(Field(value, self.where)) for name, value in self._of_type(dict).items()}

    def flag(self) -> bool:
        return self._of_type(bool)

    def text(self) -> str:
        return self._of_type(str)

    def one_of(self, *allowed: Any) -> Any:
        self.require(self.value in allowed)
        return self.value

    def texts(self) -> tuple[str, ...]:
        self.require(set(map(type, self._of_type(list))) <= {str})
        return tuple(self.value)

    def names(self) -> tuple[str, ...]:
        self.require(len(set(names := self.texts())) == len(names))
        return names

    def whole(self, low: int = 0, high: int = 2**63) -> int:
        """From `low` to below `high`."""
        self.require(low <= self._of_type(int) < high)
        return self.value

    def number(self, low: float = -math.inf) -> float:
        self.require(math.isfinite(self._of_type(int, float)) and self.value >= low)
        return float(self.value)

    def numbers(self) -> list[float]:
        return [each.number() for each in self.each()]

    def require(self, sound: object) -> None:
        if not sound:
            raise DamageError(f"{self.where} is missing or wrong")

    def _of_type(self, *types: type) -> Any:
        self.require(type(self.value) in types)
        return self.value
