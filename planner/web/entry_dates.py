"""An entry on other dates than the one that its form shows."""

from functools import partial

from planner.domain.errors import InputError, NotFoundError
from planner.domain.plant import Plant
from planner.domain.scheduled import item_key
from planner.services.plant.entries import Address, Values
from planner.web.editing.description import Form
from planner.web.scheduled import Mention, scheduled_values
from planner.web.valid_from import NAME, opened_on, plant_to_change, valid_from
from planner.wording import say


def _exists(form: Form, address: Address, plant: Plant) -> bool:
    """A new entry needs only what holds it."""
    try:
        listed = form.entries.listed(plant, address.owner)
    except NotFoundError:
        return False
    return address.key is None or address.key in listed


def mention(form: Form, plant: Plant, address: Address) -> Mention:
    """The changes of the entry, or of what holds it."""
    exists = partial(_exists, form, address)
    if not form.adding:
        own = {form.entries.part, *(field.attribute for field in form.fields)}
        return Mention(scheduled_values(lambda path: path[0] in own), exists)
    if address.key is None or not form.schedulable:
        return Mention((), exists)
    item = next(
        one for one in form.entries.items(plant, address.owner) if form.entries.key(one) == address.key
    )
    key = (address.owner,) if form.owner else item_key(type(item), vars(item))
    return Mention(scheduled_values(lambda path: path[:2] == (form.entries.part, key)), exists)


def on_both_dates(form: Form, shown: Plant, address: Address) -> tuple[Values, Values] | None:
    """The entry as its form shows it, and on the date of the posted change. None where these are one."""
    if (since := valid_from()) == opened_on():
        return None
    values = form.entries.at(shown, address)
    if not _exists(form, address, then := plant_to_change()):
        if since is None:
            raise InputError.at(NAME, say("is required, since this entry is only added later"))
        raise InputError.at(NAME, say("this entry does not exist on {day:date}", day=since))
    return values, form.entries.at(then, address)
