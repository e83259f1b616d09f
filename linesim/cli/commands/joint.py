"""`linesim joint`: one joint's process sheet."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from linesim.cli import joint_flags
from linesim.cli.flags import flag_value
from linesim.cli.option_groups import ReportOptions, with_shared_options
from linesim.cli.options import Settings
from linesim.errors import InputError, Problem
from linesim.scenario.parsing import units
from linesim.scenario.schema.values import Number, QuantityValue, Share, Whole, positive

_DAY = 86_400


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


Text = str | None


@with_shared_options
def command(
    context: typer.Context,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A scenario; or use the flags.")
    ] = None,
    joint: Annotated[Text, typer.Argument(metavar="[JOINT]", help="Which joint, if it has several.")] = None,
    bore: Annotated[Text, _flag("--bore", "LENGTH", "The seat's diameter, as in 100mm.")] = None,
    outer: Annotated[Text, _flag("--outer", "LENGTH", "The ring's outer diameter.")] = None,
    length: Annotated[Text, _flag("--length", "LENGTH", "The ring's length.")] = None,
    section: Annotated[
        list[str] | None, _flag("--section", "DIAMETER:WIDTH", "For a wheel: once each for hub, web and rim.")
    ] = None,
    material: Annotated[Text, _flag("--material", "NAME", "Of the outer part.  [default: steel]")] = None,
    shaft_length: Annotated[Text, _flag("--shaft-length", "LENGTH", "[default: the seat's length]")] = None,
    shaft_bore: Annotated[Text, _flag("--shaft-bore", "LENGTH", "For a hollow shaft.")] = None,
    shaft_material: Annotated[Text, _flag("--shaft-material", "NAME", "[default: steel]")] = None,
    fit: Annotated[Text, _flag("--fit", "FIT", "An ISO 286 fit, as in H8/u8.")] = None,
    interference: Annotated[Text, _flag("--interference", "MIN..MAX", "Or its limits: 70..178um.")] = None,
    clearance: Annotated[Text, _flag("--clearance", "LENGTH", "For joining.  [default: standard]")] = None,
    strategy: Annotated[
        Text, _flag("--strategy", "NAME", "What is known of sizes.  [default: n_max]")
    ] = None,
    friction: Annotated[Text, _flag("--friction", "NUMBER", "In the seat.  [default: 0.15]")] = None,
    contact: Annotated[Text, _flag("--contact", "CONDUCTANCE", "Across the seat, as in 120W/K.")] = None,
    torque: Annotated[Text, _flag("--torque", "TORQUE", "A load to carry, as in 5kNm.")] = None,
    axial_force: Annotated[Text, _flag("--axial-force", "FORCE", "A load to carry, as in 40kN.")] = None,
    coating: Annotated[
        Text, _flag("--coating", "KEYS", "Rank plating too: thickness=, friction=, max_temperature=, cost=")
    ] = None,
    adhesive: Annotated[
        Text, _flag("--adhesive", "KEYS", "Rank bonding too: shear_strength=, max_temperature=, cost=")
    ] = None,
    electricity: Annotated[Text, _flag("--electricity", "PRICE", "Of a kWh.")] = None,
    nitrogen: Annotated[Text, _flag("--nitrogen", "PRICE", "Of a kilogram of liquid nitrogen.")] = None,
    takt: Annotated[Text, _flag("--takt", "TIME", "Rate a heater for one part in this time.")] = None,
    exchange: Annotated[Text, _flag("--exchange", "TIME", "To change parts in the heater.")] = None,
    transit: Annotated[Text, _flag("--transit", "TIME", "From the heater or cooler until contact.")] = None,
    power: Annotated[Text, _flag("--power", "POWER", "Time the methods with such a heater.")] = None,
    efficiency: Annotated[Text, _flag("--efficiency", "SHARE", "Of the heater.  [default: by type]")] = None,
    kinds: Annotated[Text, _flag("--kinds", "N", "The kinds of part that the heater must take.")] = None,
    dismantle: Annotated[bool, typer.Option("--dismantle", help="It must take the joint apart too.")] = False,
    access: Annotated[
        Literal["open", "half_open", "tight"] | None,
        typer.Option(help="For dismantling: both faces free, one, or under 30 mm of room.  [default: open]"),
    ] = None,
    cos_phi: Annotated[str, _flag("--cos-phi", "NUMBER", "What the capacitors should raise it to.")] = "0.95",
    volts: Annotated[str, _flag("--volts", "NUMBER", "Of the supply.")] = "400",
    hertz: Annotated[str, _flag("--hertz", "NUMBER", "Of the supply.")] = "50",
    settings: Settings = None,
    *,
    shared: ReportOptions,
) -> None:
    """Work out what a joint holds, how best to make it, and what heater to buy.

    \b
    linesim joint line.yaml seat --takt 2min
    linesim joint --bore 100mm --outer 140mm --length 100mm --fit H8/u8 --torque 5kNm
    """
    from linesim.joining.process_sheet.line_conditions import read_line, standalone_joint
    from linesim.joining.process_sheet.options import SheetOptions
    from linesim.joining.process_sheet.sheet import make_sheet
    from linesim.report.joint.document import joint_document
    from linesim.report.joint.page import joint_page

    flags = {f"--{name}".replace("_", "-"): typed for name, typed in context.params.items()}
    handling = QuantityValue(dimension=units.TIME, most=_DAY).read
    sheet_options = SheetOptions(
        takt=flag_value("--takt", takt, positive(units.TIME, least=1, most=7 * _DAY).read),
        exchange=flag_value("--exchange", exchange, handling),
        transit=flag_value("--transit", transit, handling),
        power=flag_value("--power", power, positive(units.POWER, least=1, most=1e9).read),
        efficiency=flag_value("--efficiency", efficiency, Share(least=0.01).read),
        dismantle=dismantle,
        access=access or "open",
        kinds=flag_value("--kinds", kinds, Whole(least=1, most=10_000).read),
        power_factor=flag_value("--cos-phi", cos_phi, Share(least=0.1).read),
        voltage=flag_value("--volts", volts, Number(least=1, most=1e6).read),
        frequency=flag_value("--hertz", hertz, Number(least=1, most=1e6).read),
    )
    if file:
        line = read_line(*joint_flags.from_file(file, joint, flags, settings or ()))
    else:
        line = standalone_joint(joint_flags.from_flags(flags, settings or ()), joint_flags.JOINT)
    if access and not (dismantle or line.task.splits):
        raise InputError(Problem("this matters only for dismantling.", "Add --dismantle.", key="--access"))
    sheet = make_sheet(line, sheet_options)
    document = joint_document(sheet)
    page = joint_page(sheet, document, from_file=bool(file))
    shared.deliver(
        joint_flags.report_stem(file, "joint", line.task.name) if file else "joint", page, document
    )
