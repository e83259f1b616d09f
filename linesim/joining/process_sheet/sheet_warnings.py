"""The warnings on a process sheet."""

from collections.abc import Iterator

from linesim.joining.dimension_chain import within
from linesim.joining.feasibility.limits import overstress
from linesim.joining.feasibility.quantities import about
from linesim.joining.process_sheet.contents import ProcessSheet
from linesim.joining.process_sheet.line_conditions import LineConditions

_LARGE_SEAT = 0.15
_QUICKEST_KG_PER_S = 150 / 180
"""The fastest heating that the monograph reports of a coil (§4.4)."""


def warnings(sheet: ProcessSheet, line: LineConditions) -> list[str]:
    return [*sheet.task.scenario.warnings, *line.warnings, *_of_strength(sheet, line), *_of_process(sheet)]


def _of_strength(sheet: ProcessSheet, line: LineConditions) -> Iterator[str]:
    task, held = sheet.task, sheet.strength
    if held.loosest.interference <= 0:
        yield "The loosest joint of this fit has no interference, and holds nothing without a key or a pin."
    elif held.safety is not None and held.safety < 1 and held.needed:
        yield f"The loosest joint slips under the load, which needs an N_min of {about(held.needed, 'µm')}."
    overstressed = f"{overstress(task)}, so the joint will hold less than an elastic one."
    if task.tightest > task.parts.seat.elastic_limit and not any(
        overstressed in text for text in line.warnings
    ):
        yield overstressed[0].upper() + overstressed[1:]


def _of_process(sheet: ProcessSheet) -> Iterator[str]:
    task, part, rating = sheet.task, sheet.task.parts.outer, sheet.heater_choice.rating
    if rating and part.solid.hub.mass / rating.seconds > _QUICKEST_KG_PER_S:
        yield "This takt needs faster heating than the 150 kg in 3 min that the monograph reports."
    if sheet.dismantling and rating and rating.method != "dismantling" and not sheet.dismantling.least_power:
        yield "No heater can take the tightest joint apart, so this one is rated for assembly alone."
    if sheet.dismantling and part.solid.hub.bore > _LARGE_SEAT and not task.settings.contact_conductance:
        yield (
            "Dismantling uses the default contact conductance, which is from a 100 mm seat. Large joints "
            "have measured several times less, and then need less power. Give your own `contact_conductance`."
        )
    sleeve = sheet.sleeve
    if sleeve and sleeve.middle_celsius + (sleeve.overheat or 0) > part.solid.max_temperature:
        yield "The overheat that the sleeve's ends need takes them past the material's limit."
    for name, sums in sheet.chains.items():
        if not all(within(task.scenario, name, size) for size in sums.root_sum_square):
            yield f'Chain "{name}" falls outside its closing limits even by the root sum of squares.'
