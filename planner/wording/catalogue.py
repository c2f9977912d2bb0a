"""Every sentence of a plan, by its code. A pair is the singular and the plural.

Stored plans hold codes and facts, so a sentence may be reworded, but its code stays and it gains no fact.
After a fact, `:n` writes a number, `:s` seconds, `:clause` a sentence within another, and a joint a list.
"""

JOINTS = {
    "list": ", ",
    "and": " and ",
    "or": " or ",
    "then": ", then ",
    "points": "; ",
    "route": " ",
    "plus": " + ",
}

SENTENCES: dict[str, str | tuple[str, str]] = {
    "all_of": "{codes:list}",
    "some_of": ("{codes:list} and {count:n} more", "{codes:list} and {count:n} more"),
    # The plan as a whole
    "no_forecast": "There is no forecast for {date:date}.",
    "no_forecast_for_cells": "There is no forecast for {cells}.",
    "no_sharing_while_down": (
        "Cell {cell} has a machine down in shift {shift}, so it shares no route with another cell in"
        " that shift."
    ),
    "pin_set_aside": 'The pin "{pin}" is set aside: {cause}.',
    "nobody_named": (
        "Nobody is named for shift {shift} on {date:date}, which is not its usual day, so all its "
        "people count."
    ),
    "changes_without_effect": (
        "The shift changes of {operators} have no effect: that shift does not run on {date:date}, or "
        "they are not "
        "employed then."
    ),
    "overtime_cut": "The overtime of cell {cell} after shift {shift} no longer has room, and is cut short.",
    # Working time
    "rest_hours": "the rest between shifts",
    "day_hours": "the hours in a day",
    "week_hours": "the hours in a week",
    "short_rest": (
        "{operators:list} has only {hours:n} hours of rest before the shift of {date:date},"
        " where 11 are usual.",
        "{operators:list} have only {hours:n} hours of rest before the shift of {date:date},"
        " where 11 are usual.",
    ),
    "breach_of_rest_hours": (
        "{operators:list} has only {hours:n} hours of rest before the shift of {date:date};"
        " the least allowed is {limit:n} (rest_hours).",
        "{operators:list} have only {hours:n} hours of rest before the shift of {date:date};"
        " the least allowed is {limit:n} (rest_hours).",
    ),
    "breach_of_day_hours": (
        "{operators:list} works {hours:n} hours on {date:date}; the limit is {limit:n} (day_hours).",
        "{operators:list} work {hours:n} hours on {date:date}; the limit is {limit:n} (day_hours).",
    ),
    "breach_of_week_hours": (
        "{operators:list} works {hours:n} hours in the week by {date:date};"
        " the limit is {limit:n} (week_hours).",
        "{operators:list} work {hours:n} hours in the week by {date:date};"
        " the limit is {limit:n} (week_hours).",
    ),
    "breach_of_days_in_a_row": (
        "{operators:list} works too many days in a row by {date:date};"
        " the limit is {limit:n} (days_in_a_row).",
        "{operators:list} work too many days in a row by {date:date};"
        " the limit is {limit:n} (days_in_a_row).",
    ),
    "may_not_stay": (
        "{operators:list} may not stay after {time} for the overtime of cell {cell}, because of {rule}.",
        "{operators:list} may not stay after {time} for the overtime of cell {cell}, because of {rule}.",
    ),
    # The search
    "unproven": "The search stopped at its limit: this is the best plan found, and it is not proven optimal.",
    "stalled": (
        "The shortfall and the number of people are proven to be the least. The search stopped when the "
        "lesser objectives, such as transfers, no longer improved. A longer time limit searches on."
    ),
    "near_the_bound": (
        "The shortfall is proven to be the least, and the number of people is within one in a hundred of the "
        "least. The search stopped when it found no fewer. A longer time limit searches on."
    ),
    "solver_died": (
        "The solver's process died, perhaps for lack of memory. This is the best plan found without it, and "
        "it is not proven optimal. Plan the date again."
    ),
    "solver_died_levelling": (
        "The solver's process died during levelling, perhaps for lack of memory. Other targets may be "
        "better. Plan the dates again."
    ),
    "levelling_gap": (
        "Levelling has not finished, or has not proven that the shortfall over the horizon is the least "
        "possible. Planning again, if need be with a longer time limit, may find better targets."
    ),
    # A cell's crew
    "not_staffed": "There is no forecast for {date:date}, so the cell is not staffed.",
    "retired": "The cell was retired after {date:date}.",
    "takes": ("It takes {count:n} operator.", "It takes {count:n} operators."),
    "takes_in_shifts": "It takes {crews:and}.",
    "in_shift": ("{count:n} operator in shift {shift}", "{count:n} operators in shift {shift}"),
    "uneven_makes_more": (
        "It is {crews:plus} because the stations divide better so: {even:plus} would make only {capacity:n}."
    ),
    "uneven_for_tied": "It is {crews:plus} because {even:plus} would miss demand that is tied to a shift.",
    "uneven_for_people": (
        "{even:plus} would make enough too. It is {crews:plus} because of who is there in each shift, "
        "and to move the fewest."
    ),
    "set_up": (
        "Setting up takes its first {count:n} minute.",
        "Setting up takes its first {count:n} minutes.",
    ),
    "set_up_for_some": (
        "It sets up only for the first {count:n} unit, since a further set-up would cost more than it makes.",
        "It sets up only for the first {count:n} units, since a further set-up would cost more than "
        "it makes.",
    ),
    "count_behind": (
        "Its count was {count:n} unit behind the plan.",
        "Its count was {count:n} units behind the plan.",
    ),
    "team": (
        "{count:n} operator walks the route {stations:route}.",
        "{count:n} operators follow each other round the route {stations:route}.",
    ),
    "slow_pace": (
        "{operator} works at {percent:n} % of the standard pace, and the crew is balanced round that."
    ),
    "one_operator": "One operator",
    "shared": (
        "{operator} also works in {cell}, and makes {count:n} part here on each trip of {trip:s}.",
        "{operator} also works in {cell}, and makes {count:n} parts here on each trip of {trip:s}.",
    ),
    "no_demand": "There is no demand, so the cell stops.",
    "takt": "Demand of {demand:n} gives a takt of {takt:s}.",
    "takt_at_efficiency": (
        "Demand of {demand:n} gives a takt of {takt:s}, or a cycle of {cycle:s} at {percent:n} % efficiency."
    ),
    "target_takt": "The target of {demand:n} gives a takt of {takt:s}.",
    "target_takt_at_efficiency": (
        "The target of {demand:n} gives a takt of {takt:s}, "
        "or a cycle of {cycle:s} at {percent:n} % efficiency."
    ),
    "from_stock": "All that falls due is in stock, so the cell stops.",
    "due": ("{count:n} unit falls due.", "{count:n} units fall due."),
    "owed": ("{count:n} more is owed from before.", "{count:n} more are owed from before."),
    "stock_used": ("{count:n} comes from stock.", "{count:n} come from stock."),
    "built_ahead": ("{count:n} is built ahead.", "{count:n} are built ahead."),
    "safety_used": (
        "It uses {count:n} unit of its safety stock.",
        "It uses {count:n} units of its safety stock.",
    ),
    "safety_refilled": (
        "{count:n} unit refills the safety stock.",
        "{count:n} units refill the safety stock.",
    ),
    "safety_below": (
        "It ends with {count:n} unit of its safety stock of {whole:n}.",
        "It ends with {count:n} units of its safety stock of {whole:n}.",
    ),
    "safety_full": (
        "Its safety stock of {count:n} unit is in place.",
        "Its safety stock of {count:n} units is in place.",
    ),
    "counted": ("{count:n} was counted by {time}.", "{count:n} were counted by {time}."),
    "behind_target": (
        "It makes {count:n} unit less than its target, which only lessens the stock.",
        "It makes {count:n} units less than its target, which only lessens the stock.",
    ),
    "tied": "Shift {shift} must make {units:n} of them.",
    "capacity": "With {shifts:and}, the capacity is {capacity:n}.",
    "crew": ("{count:n} operator at a cycle of {cycle:s}", "{count:n} operators at a cycle of {cycle:s}"),
    "crews": "{crews:then}",
    "crews_in_shift": "{crews:then} in shift {shift}",
    "overtime_entered": (
        "That includes {count:n} minute of overtime after shift {shift}.",
        "That includes {count:n} minutes of overtime after shift {shift}.",
    ),
    "other_routes": "The routes differ from the standard work, to fit what the crew is qualified for.",
    "one_fewer": "one fewer",
    "one_fewer_in_shift": "one fewer in shift {shift}",
    "fewer_is_short": "With {fewer} it would be {capacity:n}, {short:n} short.",
    "fewer_is_short_at_best": "With {fewer} it would be {capacity:n} at best, {short:n} short.",
    "fewer_but_pinned": (
        "With {fewer} it would be {capacity:n}, which would do as well, but a pin holds the crew."
    ),
    "fewer_but_skills": (
        "With {fewer} it would be {capacity:n}, but that takes people who are qualified for longer routes."
    ),
    "fewer_would_do": "With {fewer} it would be {capacity:n}, which would do as well.",
    "finishes_just": "The crew finishes at {time} and could make no more.",
    "finishes": (
        "The crew finishes at {time} and could make {count:n} more unit.",
        "The crew finishes at {time} and could make {count:n} more units.",
    ),
    "product": "Product {product}",
    "demand_by_cell": "Demand given by cell",
    "overload": (
        "{item} takes {load:s} on the route {stations:route}, beyond the takt of {takt:s}: "
        "alternate it with lighter products.",
        "{item} takes {load:s} on the route {stations:route}, beyond the takt of {takt:s}: "
        "alternate it with lighter products. It overloads {count:n} routes in all.",
    ),
    # Why a cell is short
    "short": ("Short by {count:n} unit: {cause:clause}", "Short by {count:n} units: {cause:clause}"),
    "closed": "The cell does not work on {date:date}.",
    "down_all_day": "The cell is down throughout {date:date}.",
    "down_to_the_end": "The cell is down for the rest of the day.",
    "downtime": ("Downtime costs it {count:n} minute.", "Downtime costs it {count:n} minutes."),
    "held_back": "Its people are needed more in other cells, counting the dates to come.",
    "too_late": "It had too few people before {time}, and no crew can make that up in the time that is left.",
    "closed_shift": "The cell does not work the shift to which the demand is tied.",
    "bottleneck": "Station {station} takes {time:s} a unit, whatever the crew.",
    "bottleneck_copies": (
        "The {copies:n} copies of station {station} take {time:s} a unit, whatever the crew."
    ),
    "bottleneck_down": "While a machine is down, station {station} takes {time:s} a unit, whatever the crew.",
    "copies_down": (
        "From {start} to {end}, {count:n} of the {copies:n} machines of station {station} is down.",
        "From {start} to {end}, {count:n} of the {copies:n} machines of station {station} are down.",
    ),
    "all_set_up": "Setting up takes all the time for which the cell runs.",
    "slowed": "It could make more if {operators} worked at the standard pace.",
    "max_operators": (
        "The cell takes at most {count:n} operator.",
        "The cell takes at most {count:n} operators.",
    ),
    "crew_is_pinned": "A pin fixes its crew.",
    "short_by_pins": "Without the pins it would make more.",
    "skill_gaps": "It could make more, but {gaps:points}.",
    "skill_gap": "{operator} is not qualified for {stations}",
    "more_skill_gaps": (
        "stations are also missing for {count:n} other operator",
        "stations are also missing for {count:n} other operators",
    ),
    "every_station": "any of its stations",
    "nobody_knows": "Nobody in the cell or its neighbours is qualified for {stations}.",
    "nobody_knows_in_shift": (
        "Nobody in the cell or its neighbours in shift {shifts:or} is qualified for {stations}."
    ),
    "staff": "Too few qualified people can be spared in the cell and its neighbours.",
    "staff_in_shift": (
        "Too few qualified people can be spared in the cell and its neighbours in shift {shifts:or}."
    ),
    "short_if_qualified": (
        "Were all who can be spared qualified, they would still leave {count:n} unit short.",
        "Were all who can be spared qualified, they would still leave {count:n} units short.",
    ),
    "short_at_best": (
        "Even the largest crew would leave {count:n} unit short.",
        "Even the largest crew would leave {count:n} units short.",
    ),
    "overtime": (
        "{count:n} minute of overtime by {crews:and} would close it.",
        "{count:n} minutes of overtime by {crews:and} would close it.",
    ),
    "overtime_too_long": (
        "It would take {count:n} minute of overtime by {crews:and}, which is more than the day has left.",
        "It would take {count:n} minutes of overtime by {crews:and}, which is more than the day has left.",
    ),
    "last_crew": "the last crew",
    "last_crew_of_shift": "the last crew of shift {shift}",
    # Cells that feed each other
    "drawn": (
        "The cells that it feeds take {count:n} unit.",
        "The cells that it feeds take {count:n} units.",
    ),
    "waiting": (
        "{count:n} stays in stock for its lead time.",
        "{count:n} stay in stock for their lead time.",
    ),
    "starved": "It makes too little for the cells that it feeds: {cause:clause}",
    "material": "It lacks {components:and}.",
    "material_because": "It lacks {components:and}, because {cause}.",
    "component_from": ("{count:n} {product} from cell {cell}", "{count:n} {product} from cell {cell}"),
    "more_components": ("{count:n} other component", "{count:n} other components"),
    "holds_up": (
        "The cells that it feeds need {count:n} more unit, but {cause}.",
        "The cells that it feeds need {count:n} more units, but {cause}.",
    ),
    "holdup_people": (
        "cell {cell} lacks {count:n} person on {date:date}",
        "cell {cell} lacks {count:n} people on {date:date}",
    ),
    "holdup_staff": "cell {cell} had too few people on {date:date}",
    "holdup_skills": "cell {cell} lacks qualified people on {date:date}",
    "holdup_closed": "cell {cell} is down or does not work on {date:date}",
    "holdup_bottleneck": "cell {cell} makes all that its slowest station allows on {date:date}",
    "holdup_max_operators": "cell {cell} already has its largest crew on {date:date}",
    "holdup_pinned": "a pin fixes the crew of cell {cell} on {date:date}",
    "holdup_material": "cell {cell} lacks components itself on {date:date}",
    "assumed": (
        "The plan takes {count:n} {product} to be there, which cell {cell} would have had to make before"
        " the first date that is planned. If it is not, count the stock of {product}.",
        "The plan takes {count:n} {product} to be there, which cell {cell} would have had to make before"
        " the first date that is planned. If they are not, count the stock of {product}.",
    ),
    "assumed_by_counts": (
        "What has been counted and planned takes {count:n} more {product} than the books of cell {cell} have."
        " The plan takes it to be there. Count the stock of {product}.",
        "What has been counted and planned takes {count:n} more {product} than the books of cell {cell} have."
        " The plan takes them to be there. Count the stock of {product}.",
    ),
    "made_too_late": (
        "By {time}, other cells take {count:n} more {product} than cell {cell} has made by then. Give it a"
        " lead time or a safety stock, or pin the crews to other shifts.",
        "By {time}, other cells take {count:n} more {product} than cell {cell} has made by then. Give them a"
        " lead time or a safety stock, or pin the crews to other shifts.",
    ),
    "no_room": (
        "Cell {cell} may keep only {most:n} in stock, so the cells that it feeds will lack {count:n} unit"
        " on later dates. Allow it more stock.",
        "Cell {cell} may keep only {most:n} in stock, so the cells that it feeds will lack {count:n} units"
        " on later dates. Allow it more stock.",
    ),
    "no_product": (
        "Cell {cell} makes {count:n} unit of no product in particular, so no components are planned for it."
        " Give the demand by product, such as {products}.",
        "Cell {cell} makes {count:n} units of no product in particular, so no components are planned for"
        " them. Give the demand by product, such as {products}.",
    ),
    "partner_short": (
        "Cell {cell} also works on {products} and is {count:n} unit short, so not all that is made here"
        " may be finished.",
        "Cell {cell} also works on {products} and is {count:n} units short, so not all that is made here"
        " may be finished.",
    ),
    # Pins, and why they cannot hold
    "assign": "{operator} works in {cell}",
    "assign_part": "{operator} works in {cell} for part of the shift",
    "assign_route": "{operator} works in {cell}, on the route with {station}",
    "assign_part_route": "{operator} works in {cell} for part of the shift, on the route with {station}",
    "forbid": "{operator} does not work in {cell}",
    "forbid_from": "nobody transfers from {from_cell} to {cell}",
    "headcount": "{cell} has a crew of {operators:n} in each shift",
    "headcount_in_shift": "{cell} has a crew of {operators:n} in shift {shift}",
    "quoted": '"{text}"',
    "pins_clash": ("{pins:and} cannot hold: {cause}", "{pins:and} cannot hold together: {cause}"),
    "pin_outweighed": "it cannot hold together with the other pins and the people present",
    "pin_out_of_time": "no plan that keeps it was found within the time limit",
    "pin_cell_closed": "cell {cell} does not work on {date:date}",
    "pin_shift_closed": "cell {cell} does not work shift {shift} on {date:date}",
    "pin_no_demand": "cell {cell} has no demand on {date:date}, so it stops",
    "pin_too_many": "cell {cell} has routes for at most {operators:n} (max_operators)",
    "pin_absent": "{operator} is absent on {date:date}",
    "pin_day_off": "{operator} has no shift on {date:date}",
    "pin_too_late": "{operator} has changed cell already, or cannot reach {cell} in time",
    "pin_out_of_reach": "cell {cell} is not a neighbour of {operator}'s home cell {home}",
    "pin_unqualified": "{operator} is not qualified for any station of cell {cell}",
    "pin_station_unknown": "{operator} cannot work station {station} of cell {cell}",
    "pin_off_route": "another pin has that route, or the crew is then not qualified for all its routes",
    "pins_one_move": "one move at a break cannot give {operator} a route in {cells:and}",
    "pins_at_once": "{operator} cannot work in {cells:and} at once",
    "pins_opposed": "one rules out the other",
    "pins_overfill": "{cell} would have routes for {operators:n}, with {pinned:n} pinned to it",
    "pins_lack_people": "in {cells:and}, too few qualified people are left in reach",
    "pins_lack_skills": "in {cells:and}, no such crew can be had that is qualified for all its routes",
    # Two plans compared
    "becomes": "{before} → {after}",
    "in_turn": "{stints:then}",
    "at_once": "{stints:and}",
    "route_parts": (
        "{cell} ({stations:route}, {count:n} part)",
        "{cell} ({stations:route}, {count:n} parts)",
    ),
    "place": "{cell} {start}–{end}",
    "route": "{cell} ({stations:route})",
    "absent": "absent",
    "spare": "spare",
    "not_at_work": "not at work",
    "new_cell": "new cell",
    "cell_removed": "cell removed",
    "other_times": "the same crews at other times",
    "changes": "{changes:points}",
    "none": "none",
    "seconds": "{time:s}",
    "demand_changes": "demand {before:n} → {after:n}",
    "target_changes": "target {before:n} → {after:n}",
    "stock_changes": "stock {before:n} → {after:n}",
    "backlog_changes": "backlog {before:n} → {after:n}",
    "crew_changes": "crew {before:list} → {after:list}",
    "cycle_changes": "cycle {before:list} → {after:list}",
    "capacity_changes": "capacity {before:n} → {after:n}",
    "short_changes": "short {before} → {after}",
    "units": "{units:n}",
    "units_for_reason": "{units:n} ({reason})",
}
