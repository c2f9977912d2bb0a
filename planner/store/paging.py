"""One page of a long list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sqlalchemy import Connection, Row, Select, func, select

Item = TypeVar("Item")


@dataclass(frozen=True)
class Page(Generic[Item]):
    items: Sequence[Item]
    total: int
    page: int
    page_size: int


@dataclass(frozen=True)
class Window:
    """Which page is wanted. Pages count from 1."""

    page: int = 1
    page_size: int = 100

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.page_size

    def of_list(self, items: Sequence[Item]) -> Page[Item]:
        return Page(items[self.offset : self.offset + self.page_size], len(items), self.page, self.page_size)

    def of_query(
        self,
        connection: Connection,
        query: Select[*tuple[Any, ...]],
        build: Callable[[Row[*tuple[Any, ...]]], Item],
    ) -> Page[Item]:
        total = connection.scalar(select(func.count()).select_from(query.order_by(None).subquery()))
        rows = connection.execute(query.limit(self.page_size).offset(self.offset))
        return Page(list(map(build, rows.all())), total or 0, self.page, self.page_size)


EVERYTHING = Window(page_size=2**31 - 1)
