"""The least role that each route is meant to take, stated apart from the code that guards it.

Each area has a module here with `PAGES`, `API` or both: by role, the names of its routes as `blueprint.view`.
A route that reads takes a viewer unless it is named. Every other route must be named.
"""

from importlib import import_module
from pkgutil import iter_modules

from planner.domain.access import ROLES


def declared(kind):
    """By route, its role or "anyone". `kind` is "PAGES" or "API"."""
    found = {}
    for module in iter_modules(__path__):
        for role, names in getattr(import_module(f"{__name__}.{module.name}"), kind, {}).items():
            assert role in (*ROLES, "anyone") and not found.keys() & names, module.name
            found |= dict.fromkeys(names, role)
    return found


def routes(app, kind):
    """Each route's rule, method and role."""
    roles, rules = declared(kind), {}
    for rule in app.url_map.iter_rules():
        if rule.endpoint.startswith("board.") if kind == "PAGES" else rule.rule.startswith("/api/"):
            rules.setdefault(rule.endpoint.removeprefix("board."), []).append(rule)
    assert not roles.keys() - rules.keys(), f"tests/roles names no route: {roles.keys() - rules.keys()}"
    for name, rule in ((name, rule) for name, own in rules.items() for rule in own):
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            assert method == "GET" or name in roles, f"name the role of {name} in tests/roles"
            yield rule, method, roles.get(name, "viewer")
