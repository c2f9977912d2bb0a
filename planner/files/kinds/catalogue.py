"""The kinds of table: their fields, and the fields by which each is known.

A field named as in the plant file is read and written with no more said: see `parts.plain_columns`.
"""

from dataclasses import replace
from functools import cache

from planner.domain.cell import Cell
from planner.domain.line import Station, Walking
from planner.domain.plain_fields import plain_fields
from planner.domain.product import CellUse, Product
from planner.domain.roster import Neighbours, Operator
from planner.files.kinds import vocabulary as v
from planner.files.kinds.definition import Kind

_OPERATOR = f"{v.OPERATOR} | {v.ANY_CODE} | name, nom, nombre"
_PERSON = f"operator name, employee name, full name | {v.NAME} | {v.OPERATOR}"
_WHEN = "date/week/month/from"
_NO_STOPPAGE = f"{v.OPERATOR}, {v.PRODUCT}, {v.QUANTITY}"
ORDER_FIELDS = ("order", "line", "customer", "kind", "open_quantity", "delivered_quantity")
_SPAN = {"date": v.DATE, "from": v.FROM, "to": v.TO, "start": v.START, "end": v.END}


def _headers(model: type) -> dict[str, str]:
    """Of the plain fields that a dataclass declares."""
    return {
        one.name: ", ".join(filter(None, (one.name.replace("_", " "), one.headers)))
        for one in plain_fields(model)
    }


# In the order in which they are read: each can name what those before it define.
_KINDS = (
    Kind(
        "settings",
        {
            "setting": "setting, parametre, einstellung, ajuste, parametro",
            "value": "value, valeur, wert, valor",
        },
        keys=("setting",),
        needs=("setting value",),
        sheets="settings, parametres, einstellungen, ajustes",
    ),
    Kind(
        "shifts",
        {
            "shift": f"{v.SHIFT} | {v.ANY_CODE} | {v.NAME}",
            "start": v.START,
            "end": v.END,
            "weekdays": "weekdays, days, working days, jours, wochentage, tage, dias | weekday, day of week,"
            " wochentag, day, jour, tag, dia",
            "breaks": "breaks, break, pauses, pause, pausen, pausas, descansos",
            "break_start": v.BREAK_START,
            "break_end": v.BREAK_END,
            "date": "date, dates, shift date, datum, fecha",
        },
        keys=("shift",),
        needs=("shift start end", "shift weekdays/breaks/break_start"),
        sheets="shifts, hours, equipes, horaires, schichten, turnos",
        extras=("date",),
        never=v.OPERATOR,
    ),
    Kind(
        "closed_dates",
        {"closed": v.CLOSED, "date": v.DATE, "from": v.FROM, "to": v.TO, "name": v.NAME},
        keys=("closed", "date", "from"),
        needs=("closed",),
        sheets=f"{v.CLOSED}, fermetures, jours feries, feiertage, festivos",
        if_named=("date", "from to"),
    ),
    Kind(
        "cells",
        {
            "cell": f"{v.CELL} | {v.ANY_CODE}",
            "name": f"cell name | {v.NAME}",
            "layout": "layout, shape, implantation, anordnung, disposicion",
            "efficiency": "efficiency, oee, efficacite, rendement, trs, effizienz, nutzungsgrad, eficiencia",
            **_headers(Cell),
            "shifts": "shifts, equipes, schichten, turnos",
            # Not just any end date: this one retires the cell.
            "to": "to, retired, retired after, last date, derniere date, letzter tag, ultima fecha",
            "setup_minutes": v.SETUP,
            **_headers(Walking),
        },
        keys=("cell",),
        needs=("cell *",),
        sheets="cells, cellules, ilots, zellen, celdas, celulas",
        if_named=("cell",),
        extras=("to",),
    ),
    Kind(
        "stations",
        {
            "cell": v.CELL,
            "station": f"{v.STATION} | {v.TASK_CODE} | {v.ANY_CODE} | {v.TASK}",
            "name": f"station name, task name, operation name, task description, operation description,"
            f" station description | {v.NAME} | {v.TASK}"
            " | station, workstation, poste, arbeitsplatz, estacion, puesto",
            "manual_s": v.MANUAL,
            "machine_s": v.MACHINE,
            **_headers(Station),
            "setup_minutes": v.SETUP,
            "after": v.AFTER,
            "before": v.BEFORE,
            "position": v.POSITION,
            "x_m": "x m",
            "y_m": "y m",
        },
        keys=("station", "cell"),
        needs=("station manual_s", "station */figures"),
        sheets="stations, postes, stationen, estaciones, puestos, time study",
        if_named=("station name",),
    ),
    Kind(
        "precedence",
        {
            "cell": v.CELL,
            "earlier": f"from task, from station, from operation, task from, earlier,"
            f" {v.AFTER} | from, von, de",
            "later": f"to task, to station, to operation, task to, later, {v.BEFORE} | to, nach, vers",
        },
        keys=("earlier", "later"),
        needs=("earlier later",),
        sheets="precedence, precedences, precedence relations, arcs, edges, anteriorites, vorrang",
        if_named=("earlier",),
        extras=("cell",),
        hints={"earlier": "precedence relations, relations, arcs, edges"},
    ),
    Kind(
        "products",
        {
            "product": f"{v.PRODUCT} | {v.ANY_CODE}",
            "name": f"product name, item name | {v.NAME}",
            "cell": v.CELL,
            **_headers(CellUse),
            **_headers(Product),
            "setup_minutes": v.SETUP,
        },
        keys=("product", "cell"),
        needs=("product cell/safety_stock",),
        sheets="products, produits, produkte, productos, routings",
        if_named=("product name",),
    ),
    Kind(
        "product_times",
        {
            "product": v.PRODUCT,
            "cell": v.CELL,
            "station": f"{v.STATION} | {v.TASK}",
            "manual_s": v.MANUAL,
            "setup_minutes": v.SETUP,
        },
        keys=("product", "cell", "station"),
        needs=("product station manual_s",),
        sheets="product times, temps par produit, produktzeiten, tiempos por producto",
    ),
    Kind(
        "components",
        {
            "parent": v.PARENT,
            "component": v.COMPONENT,
            "product": f"{v.PRODUCT} | part num | {v.ANY_CODE}",
            "level": v.BILL_LEVEL,
            "quantity": f"{v.LINE_QUANTITY} | {v.QUANTITY_PER}",
            "base_quantity": v.BASE_QUANTITY,
            "lead_days": v.LEAD_DAYS,
            "version": v.BILL_VERSION,
        },
        keys=("component", "product", "parent"),
        needs=(
            "parent component",
            "component product/level quantity",
            "parent/level product quantity",
        ),
        sheets="components, bom, boms, bill of materials, bills of materials, nomenclature, nomenclatures,"
        " composants, stuckliste, stucklisten, komponenten, lista de materiales, componentes",
        if_named=("product component",),
        extras=("version",),
    ),
    Kind(
        "neighbours",
        {
            "cell": f"from cell, cell from, cell 1, cell a | {v.CELL} | from, de, von, desde",
            "neighbour": f"{v.NEIGHBOUR} | to, vers, nach, hasta",
            "minutes": v.WALK,
            **_headers(Neighbours),
            "from_to": "from to, de vers, von nach, desde hasta",
        },
        keys=("cell", "from_to"),
        needs=("cell neighbour", "from_to figures"),
        sheets="neighbours, neighbors, voisins, nachbarn, vecinos",
        if_named=("cell figures",),
    ),
    Kind(
        "rotas",
        {
            "rota": f"{v.ROTA} | {v.ANY_CODE} | {v.NAME}",
            "from": f"{v.FROM} | {v.DATE}",
            "days": "days, shifts, sequence, jours, tage, schichtfolge, dias",
        },
        keys=("rota",),
        needs=("rota from/valid_from days",),
        sheets="rotas, roulements, schichtmodelle, rotaciones",
    ),
    Kind(
        "operators",
        {
            "operator": _OPERATOR,
            "name": _PERSON,
            "home": f"{v.HOME} | {v.CELL}",
            "shift": v.SHIFT,
            "rota": v.ROTA,
            "from": f"{v.HIRED} | {v.FROM}",
            "to": f"{v.LEAVES} | {v.TO}",
            "skills": v.SKILLS,
            "pace": v.PACE,
            "restrictions": v.RESTRICTIONS,
            "skills_until": v.SKILLS_UNTIL,
            **_headers(Operator),
        },
        keys=("operator",),
        needs=("operator */marks",),
        sheets=f"operators, roster, operateurs, mitarbeiter, operarios, skills matrix, {v.SKILLS}",
        if_named=("operator name/from/to",),
        extras=("from", "to", "temp"),
        hints={"home": "department, dept, area, section, abteilung, atelier, departamento"},
    ),
    Kind(
        "skills",
        {
            "operator": _OPERATOR,
            "cell": v.CELL,
            "stations": f"{v.STATIONS} | {v.STATION}",
            "level": v.LEVEL,
            "pace": v.PACE,
            "skills_until": f"{v.SKILLS_UNTIL} | {v.EXPIRY}",
        },
        keys=("operator", "cell"),
        needs=("operator cell stations", "operator stations", "operator cell level/pace/skills_until"),
        hints={"stations": f"machine, process, {v.TASK}, {v.SKILLS}"},
        sheets=v.SKILLS,
        if_named=("operator cell",),
    ),
    Kind(
        "scheduled",
        {"number": "scheduled change", "valid_from": v.VALID_FROM, "changes": "changes"},
        keys=("number",),
        needs=("number valid_from changes",),
        sheets="scheduled",
    ),
    Kind(
        "shift_changes",
        {
            "operator": _OPERATOR,
            "name": _PERSON,
            "home": f"{v.HOME} | {v.CELL}",
            "date": f"{v.DATE} | {v.WEEK}",
            "from": v.FROM,
            "to": v.TO,
            # Here a shift's id is often that of the row.
            "shift": f"shift code, shift | shift type, shift name | {v.SHIFT}",
        },
        keys=("operator",),
        needs=("operator shift date", "operator shift from to", "operator periods"),
        sheets="shift changes, rota, shift plan, schedule, planning, schichtplan, dienstplan, cuadrante",
        extras=("home",),
        refines=("operators", "absences"),
    ),
    Kind(
        "absences",
        {"operator": _OPERATOR, "name": v.NAME, **_SPAN, "reason": ""},
        keys=("operator",),
        needs=("operator from to", "operator date"),
        sheets="absences, leave, conges, abwesenheiten, urlaub, ausencias",
        extras=("start", "end", "reason"),
    ),
    Kind(
        "downtime",
        {
            "cell": v.CELL,
            "closed": f"{v.CLOSED}, {v.DOWN}",
            **_SPAN,
            "minutes": f"{v.DOWN} | duration, dauer, duree, duracion, minutes, hours",
            "station": v.STATION,
            "copies": "copies, copies down, exemplaires, exemplare, copias",
        },
        keys=("cell",),
        needs=("cell closed", "cell from to", "cell date start/end"),
        sheets=f"{v.DOWN}, maintenance, arrets, wartung, paradas",
        if_named=("cell date/from",),
        refines=("closed_dates",),
        never=_NO_STOPPAGE,
        extras=("minutes", "station", "copies"),
        hints={"cell": "machine, equipment, resource, asset"},
    ),
    Kind(
        "overtime",
        {"cell": v.CELL, "date": v.DATE, "shift": v.SHIFT, "minutes": f"{v.OVERTIME} | minutes"},
        keys=("cell", "date"),
        needs=("cell date minutes",),
        sheets=v.OVERTIME,
        if_named=("date minutes",),
        never=_NO_STOPPAGE,
    ),
    Kind(
        "actuals",
        {
            "date": v.DATE,
            "cell": v.CELL,
            "product": v.PRODUCT,
            "made": v.MADE,
            "time": v.TIME_OF_DAY,
            "scrap": "",
        },
        keys=("date", "cell", "product"),
        needs=("date cell/product made",),
        sheets="actuals, istmengen, realise, produccion real",
        extras=("time", "scrap"),
        never=v.QUANTITY,
        hints={"made": "quantity, qty, units, menge, quantite, cantidad"},
    ),
    Kind(
        "stock_counts",
        {"date": v.DATE, "cell": v.CELL, "product": v.PRODUCT, "stock": v.STOCK},
        keys=("date", "cell", "product"),
        needs=("date cell/product stock",),
        sheets="stock counts, comptages de stock, inventur, recuentos",
        never=v.QUANTITY,
    ),
    Kind(
        "forecast",
        {
            "date": v.DATE,
            "week": v.WEEK,
            "month": v.MONTH,
            "year": v.YEAR,
            "from": v.FROM,
            "to": v.TO,
            "product": f"{v.PRODUCT} | code, codigo | {v.PIVOT_ROWS}",
            "cell": v.CELL,
            "quantity": v.QUANTITY,
            "shift": v.SHIFT,
            "measure": v.MEASURE,
            # They make no table a forecast, so `forecasts.orders` looks for them once one has been found.
            **dict.fromkeys(ORDER_FIELDS, ""),
        },
        keys=("product", "cell", "date", "week", "month", "from"),
        needs=(f"{_WHEN} quantity/figures", "product/cell periods"),
        sheets="forecast, demand, previsions, prevision, demande, prognose, bedarf, pronostico, demanda",
        hints={
            "date": "due, deadline, ds, fallig",
            "quantity": "plan, target, requirement, requirements, production",
        },
    ),
)
_MASTER_DATA = (
    *("settings", "shifts", "cells", "stations", "precedence", "products"),
    *("product_times", "components", "neighbours", "rotas", "operators", "skills"),
)
KINDS = tuple(
    replace(kind, fields={**kind.fields, "valid_from": v.VALID_FROM}, extras=(*kind.extras, "valid_from"))
    if kind.name in _MASTER_DATA
    else kind
    for kind in _KINDS
)
KIND_BY_NAME = {kind.name: kind for kind in KINDS}
FIELDS = frozenset(field for kind in KINDS for field in kind.fields)


@cache
def known_headers() -> frozenset[str]:
    return frozenset(spelling for kind in KINDS for spelling in kind.by_header)
