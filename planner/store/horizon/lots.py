"""Lots and positions as JSON, with their fractions exact."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from planner.domain.stock import Lot, Position


def dump_lot(lot: Lot) -> dict[str, str]:
    return {product or "": str(count) for product, count in lot.items()}


def load_lot(stored: Mapping[str, str]) -> Lot:
    return {product or None: Fraction(count) for product, count in stored.items()}


def dump_position(position: Position) -> list[Any]:
    return [dump_lot(position.stock), dump_lot(position.backlog)]


def load_position(stored: list[Any]) -> Position:
    return Position(*map(load_lot, stored))
