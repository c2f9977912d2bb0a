"""A plant with no roster and one shift, in which one person makes 225 a day and a cell at most 450.

PUMP and VALVE are made in A, and COIL in B.
"""

from tests.history.site import cell, of_cell, product
from tests.week import EARLY

ORDERS = "order,product,date,quantity"
WITH_STATUS = f"{ORDERS},status"


class Book:
    def __init__(self, site):
        self.site, self.at, self.run, self.count = site, site.at, site.run, site.count

    def start(self, pump=None, plant=None, **of_a):
        products = [product("PUMP") | (pump or {}), product("VALVE"), product("COIL", cells="B")]
        parts = {
            "shifts": [EARLY],
            "cells": [cell("A", **of_a), cell("B")],
            "products": products,
            "operators": [],
        }
        self.site.start(**parts | (plant or {}))
        return self

    def load(self, header, *rows, options=(), exits=0):
        text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
        return self.site.table(text, *options, exits=exits)

    def orders(self, *rows, **more):
        return self.load(WITH_STATUS if len(rows[0]) == 5 else ORDERS, *rows, **more)

    def forecast(self, quantities, item="PUMP"):
        self.site.demand(quantities, product=item)

    def stock(self, day, units, item="PUMP"):
        self.site.send(
            "POST", "stock-counts", {"rows": [{"date": str(day), "product": item, "stock": units}]}
        )

    def cells(self, day, days=1, *options, code="A"):
        return [of_cell(plan, code) for plan in self.site.plans(day, days, *options)]

    def figures(self, name, day, days=1, *options, code="A"):
        return [one[name] for one in self.cells(day, days, *options, code=code)]

    def opening(self, day):
        """The stock, the backlog, the demand and the target of cell A."""
        (one,) = self.cells(day)
        return one["opening_stock"], one["opening_backlog"], one["demand"], one["target"]

    def listed(self, day, days=14, *options):
        found = self.run("orders", "--date", day, "--days", days, *options, "--json")["orders"]
        return [(one["order"], one["late"], one["expected"]) for one in found]

    def promise(self, quantity, day, *options, item=("--product", "PUMP")):
        return self.run("promise", *item, "--quantity", quantity, "--date", day, *options, "--json")
