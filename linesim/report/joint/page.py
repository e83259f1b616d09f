"""The report of `linesim joint`. Its values are read from the JSON document, so the two agree."""

from linesim.formatting import duration, number
from linesim.joining.process_sheet.contents import ProcessSheet
from linesim.joining.process_sheet.methods import MethodOption
from linesim.physics.inductor_choice import DESIGNS
from linesim.report.base.blocks import Bullets, Cell, Code, Facts, Table
from linesim.report.base.files_read import files_read
from linesim.report.base.page import Block, Headline, Page, Row, Section
from linesim.report.joint import process_sheet_charts as charts
from linesim.report.joint import wording
from linesim.report.joint.document import Document, DocumentValues


def joint_page(sheet: ProcessSheet, document: Document, *, from_file: bool) -> Page:
    task, at = sheet.task, DocumentValues(document)
    sections = [
        Section("Strength", [Row([_strength(sheet, at), _load(at)])]),
        Section(
            "Methods",
            [
                Row([_ranking(sheet, at), _temperatures_and_times(sheet, at)]),
                _reasons(sheet),
                charts.nomogram(sheet),
            ],
        ),
        Section("Heater to buy", _heater(sheet, at)),
        Section("Dismantling", [_dismantling(at) if sheet.dismantling else None]),
        Section("Heating pattern", _patterns(sheet, at) if any(sheet.patterns.values()) else []),
        Section("Long sleeve", _sleeve(sheet, at)),
        Section("Axial gaps", [Row([_gaps(sheet, at), _chains(at)])]),
    ]
    title = f"{task.scenario.name}: {task.name}" if from_file else wording.designation(sheet)
    scenarios = {task.scenario.name: task.scenario.text} if from_file else {}
    headlines, assumptions = _headlines(sheet, at), _assumptions(sheet, at) | files_read(task.scenario)
    return Page(
        "Process sheet",
        title,
        wording.answer(sheet),
        headlines,
        sheet.warnings,
        sections,
        assumptions,
        scenarios,
    )


def _headlines(sheet: ProcessSheet, at: DocumentValues) -> list[Headline]:
    least, most = at.document["interference_um"]
    strength, rating = number(at.document["outer"]["yield_strength_mpa"]), sheet.heater_choice.rating
    headlines = [
        Headline("Interference", f"{number(least)} to {number(most)} µm", sheet.task.settings.fit or ""),
        Headline("Holding torque", at("holding_torque_knm", 0, unit="kN·m"), "of the loosest joint"),
        Headline(
            "Stress in the outer part",
            at("outer", "stress_mpa", 1, unit="MPa"),
            f"it yields at {strength} MPa",
        ),
        Headline("Ranked first", wording.label(sheet.best) if sheet.best else "None", "to make the joint"),
    ]
    if rating:
        several = f"each of {rating.count}, " * (rating.count > 1)
        note = f"{several}for a takt of {duration(sheet.heater_choice.takt)}"
        headlines.append(Headline("Heater", at("heater", "power_kw", unit="kW"), note))
    return headlines


def _strength(sheet: ProcessSheet, at: DocumentValues) -> Table:
    settings = sheet.task.settings

    def row(name: str, *path: str, limit: Cell = "") -> list[Cell]:
        return [name, at(*path, 0), at(*path, 1), limit]

    rows = [
        row("Interference, µm", "interference_um"),
        row("Contact pressure, MPa", "pressure_mpa"),
        row(
            f'Stress in "{settings.outer}", MPa',
            "outer",
            "stress_mpa",
            limit=at("outer", "yield_strength_mpa"),
        ),
        row(
            f'Stress in "{settings.inner}", MPa',
            "inner",
            "stress_mpa",
            limit=at("inner", "yield_strength_mpa"),
        ),
        row("Holding force, kN", "holding_force_kn"),
        row("Holding torque, kN·m", "holding_torque_knm"),
    ]
    return Table(
        "At the limits of the fit", ["", "Loosest", "Tightest", "Yield"], rows, wording.holding_note(sheet)
    )


def _load(at: DocumentValues) -> Facts | None:
    if not (load := at.document["load"]):
        return None
    facts = {
        "Torque": at("load", "torque_knm", unit="kN·m"),
        "Axial force": at("load", "axial_force_kn", unit="kN"),
        "Safety factor at N_min": at("load", "safety_factor"),
        "Interference that just holds it": at("load", "needed_interference_um", unit="µm"),
    }
    return Facts(f"The load is {'carried' if load['carried'] else 'not carried'}", facts)


def _ranking(sheet: ProcessSheet, at: DocumentValues) -> Table:
    methods, currency = at.document["methods"], at.document["currency"]
    dry_ice = any(method["coolant"] == "dry_ice" for method in methods.values())
    columns = {
        "energy_kwh": "Energy, kWh",
        "coolant_kg": "Dry ice, kg" if dry_ice else "Nitrogen, kg",
        "cost": f"Cost, {currency}" if currency else "Cost",
    }
    if any(option.variant.layer for option in sheet.methods):
        columns["holding_torque_knm"] = "Holds, kN·m"
    headers, values = _of_methods(sheet.methods, columns, at)
    rows: list[list[Cell]] = [
        [wording.label(option) + " *" * option.on_line, _verdict(methods[option.variant.name]), *cells]
        for option, cells in zip(sheet.methods, values, strict=True)
    ]
    best = 0 if sheet.best else None
    return Table(
        "Ranking, most economical first",
        ["Method", "Works", *headers],
        rows,
        wording.ranking_note(sheet),
        best,
    )


def _temperatures_and_times(sheet: ProcessSheet, at: DocumentValues) -> Table:
    thermal = [option for option in sheet.methods if option.feasible and option.variant.method != "press"]
    wheel = sheet.task.parts.outer.is_shaped
    columns = {
        **({"bore_growth_um": "Open bore by, µm"} if wheel else {"temperature_c": "Heat to, °C"}),
        "heating_time_s": "Takes, s",
        "cooled_to_c": "Cool to, °C",
        "cooling_time_s": "Takes, s",
        "grip_time_s": "Grips after, s",
    }
    headers, values = _of_methods(thermal, columns, at)
    rows = [[wording.label(option), *cells] for option, cells in zip(thermal, values, strict=True)]
    return Table("Temperatures and times", ["Method", *headers], rows, wording.timing_note(sheet))


def _of_methods(
    options: list[MethodOption], columns: dict[str, str], at: DocumentValues
) -> tuple[list[str], list[list[Cell]]]:
    """The headers and the rows of those columns that any of these methods fills."""
    names = [option.variant.name for option in options]
    keys = [key for key in columns if any(at("methods", name, key).value is not None for name in names)]
    return [columns[key] for key in keys], [[at("methods", name, key) for key in keys] for name in names]


def _reasons(sheet: ProcessSheet) -> Bullets:
    reasons = [f"{wording.label(each)}. {each.reason} {each.hint}".strip() for each in sheet.methods]
    return Bullets("Why", reasons)


def _verdict(method: Document) -> str:
    slips = method["safety_factor"] is not None and method["safety_factor"] < 1
    return "no" if not method["feasible"] else "slips" if slips else "yes"


def _heater(sheet: ProcessSheet, at: DocumentValues) -> list[Block | None]:
    heater_choice, options, heater = sheet.heater_choice, sheet.options, at.document["heater"]
    if heater_choice.design is None:
        return [f"No inductor fits. {heater_choice.reason}"]
    if heater_choice.rating is None:
        takt = duration(heater_choice.takt)
        return [f"No heater can do this job within the material's limits at a takt of {takt}."]
    each = ", each" * (heater_choice.rating.count > 1)
    facts: dict[str, Cell] = {
        "Heaters side by side": at("heater", "count"),
        f"Power from the grid{each}": at("heater", "power_kw", unit="kW"),
        "Heating time": at("heater", "heating_time_s", unit="s"),
        f"Supply at cos φ {heater_choice.model.power_factor:g}": at(
            "heater", "apparent_power_kva", unit="kVA"
        ),
        f"Capacitors for cos φ {options.power_factor:g}": at("heater", "capacitors_kvar", unit="kvar"),
        f"That is, at {options.voltage:g} V and {options.frequency:g} Hz": at(
            "heater", "capacitance_uf", unit="µF"
        ),
    }
    if heater_choice.specific_power:
        facts["Or a furnace that puts into the part"] = at(
            "heater", "furnace_specific_power_mw_m3", unit="MW/m³"
        )
    lines = "".join(f"\n  {key}: {value}" for key, value in heater["equipment"].items())
    return [
        Row(
            [
                Facts(f"Heater: {DESIGNS[heater_choice.design][0].lower()}", facts),
                Bullets("Why this one", [wording.takt_note(sheet), heater_choice.reason]),
            ]
        ),
        Code("For a scenario's equipment", f"heater:{lines}"),
    ]


def _dismantling(at: DocumentValues) -> Table:
    dismantling = at.document["dismantling"]
    keys = ("heating_time_s", "energy_kwh", "outer_c", "inner_c")
    rows: list[list[Cell]] = [
        [name, "yes" if dismantling[case]["free"] else "no", *(at("dismantling", case, key) for key in keys)]
        for case, name in (("typical", "Mid-tolerance"), ("tightest", "Tightest"))
    ]
    least = dismantling["least_power_kw"]
    note = f"The part comes off at a clearance of {number(dismantling['release_clearance_um'], 3)} µm. " + (
        f"Under {number(least, 3)} kW the shaft warms too fast, and the tightest joint never opens."
        if least
        else "No heater frees the tightest joint within the temperature limit."
    )
    headers = ["Joint", "Comes free", "Heating, s", "Energy, kWh", "Outer part, °C", "Inner part, °C"]
    return Table(f"Taking it apart with {number(dismantling['power_kw'])} kW", headers, rows, note)


def _patterns(sheet: ProcessSheet, at: DocumentValues) -> list[Block]:
    bands = sheet.task.parts.outer.solid.bands
    zones = [f"{number(band.low * 1e3)} to {number(band.high * 1e3)} mm" for band in bands]

    def row(name: str, *path: str | int, unit: str = "") -> list[Cell]:
        found = sheet.patterns.items()
        return [name, *(at("patterns", key, *path, unit=unit) if each else None for key, each in found)]

    rows = [
        *(row(f"Power into {zone}, kW", "zone_powers_kw", index) for index, zone in enumerate(zones)),
        row("Heating time, s", "heating_time_s"),
        row("Energy, kWh", "energy_kwh"),
        row("Saving", "saving", unit="%"),
        row("Hottest point, °C", "peak_temperature_c"),
        row("Greatest stress, MPa", "peak_stress_mpa"),
    ]
    headers = ["", *(charts.PATTERNS[key] for key in sheet.patterns)]
    return [
        Table("Where to put the power", headers, rows, wording.pattern_note(sheet)),
        charts.profiles(sheet),
    ]


def _sleeve(sheet: ProcessSheet, at: DocumentValues) -> list[Block]:
    if not (sleeve := sheet.sleeve):
        return []
    cases = {
        "even": "Evenly",
        **({"overheated": f"Ends {sleeve.overheat} K hotter"} if sleeve.overheated else {}),
    }
    rows: list[list[Cell]] = [
        [name, at("long_sleeve", case, "ends_grip_s"), at("long_sleeve", case, "middle_grips_s")]
        for case, name in cases.items()
    ]
    title = f"Where it grips first, at {number(sleeve.interference * 1e6)} µm"
    table = Table(title, ["Heated", "Ends grip, s", "Middle grips, s"], rows, wording.sleeve_verdict(sheet))
    return [Row([table, charts.gripping(sleeve)])]


def _gaps(sheet: ProcessSheet, at: DocumentValues) -> Table | None:
    if sheet.gap_method is None:
        return None
    rows: list[list[Cell]] = [
        [name, at("axial_gaps", name, "mean_um"), at("axial_gaps", name, "largest_um")] for name in sheet.gaps
    ]
    note = (
        "A sleeve moves away from its neighbour as it cools, by between zero and the largest gap. "
        f"Method: {wording.label(sheet.gap_method).lower()}."
    )
    return Table("Gap beside the sleeve", ["Joint", "Mean, µm", "Largest, µm"], rows, note)


def _chains(at: DocumentValues) -> Table:
    spans = {"allowed": "Allowed", "worst_case": "Worst case", "root_sum_square": "Root sum of squares"}
    verdicts = {None: "", True: "yes", False: "no"}
    rows = [
        [name, label, *(f"{size:z.3f}" for size in chain[f"{key}_mm"]), verdicts[chain.get(f"{key}_fits")]]
        for name, chain in at.document["chains"].items()
        for key, label in spans.items()
    ]
    note = "`linesim strategies` gives the share of units outside these limits under each strategy."
    return Table("Closing dimensions", ["Chain", "", "From, mm", "To, mm", "Within"], rows, note)


def _assumptions(sheet: ProcessSheet, at: DocumentValues) -> dict[str, Cell]:
    task, shop = sheet.task, sheet.task.scenario.shop
    parts = {
        "Outer part": (task.settings.outer, task.parts.outer),
        "Inner part": (task.settings.inner, task.parts.inner),
    }
    return {
        **{
            side: f'"{name}": {task.scenario.parts[name].material}, {number(part.solid.mass, 3)} kg'
            for side, (name, part) in parts.items()
        },
        "Seat": f"{number(task.parts.seat.diameter * 1e3)} × {number(task.parts.seat.length * 1e3)} mm",
        "Strategy": task.settings.strategy,
        "Joining clearance": at("clearance_um", unit="µm"),
        "From heater or cooler to contact": at("transit_s", unit="s"),
        "Shop air": f"{shop.ambient:g} °C, {shop.heat_transfer:g} W/m²K",
    }
