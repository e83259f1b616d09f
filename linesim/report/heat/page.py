"""The page of `linesim heat`."""

from linesim.formatting import duration, number
from linesim.joining.heating.study import Alternatives, HeatStudy
from linesim.physics.network import Annulus
from linesim.report.base.blocks import Cell, Code, Table
from linesim.report.base.page import Block, Headline, Page, Row, Section
from linesim.report.heat import charts
from linesim.report.joint.document import Document, DocumentValues


def heat_page(study: HeatStudy, document: Document) -> Page:
    at, scenario = DocumentValues(document), study.setup.task.scenario
    headlines = [
        Headline("Heating time", at("time_s", unit="s")),
        Headline(
            "Smallest growth",
            at("growth_um", "min", unit="µm"),
            f"the fit needs {number(document['needed_um'], 3)} µm",
        ),
        Headline(
            "Energy from the grid",
            at("energy_kj", unit="kJ"),
            f"{number(document['energy_kj'] / 3600, 3)} kWh",
        ),
        Headline(
            "Hottest point",
            at("peak_temperature_c", unit="°C"),
            f"limit {document['max_temperature_c']:g} °C",
        ),
        Headline(
            "Greatest stress",
            at("peak_stress_mpa", unit="MPa"),
            f"yields at {document['yield_strength_mpa']:g} MPa",
        ),
    ]
    sections = [
        Section("Temperature and stress", [charts.coloured_section(study), _limits(at)]),
        Section(
            "The bore",
            [Row([charts.growth_over_the_seat(study), charts.growth_over_time(study)]), _on_the_line(study)],
        ),
        Section(
            "Power by zone",
            [_zones(study, at), *(_patterns(study.alternatives, at) if study.alternatives else [])],
        ),
    ]
    model = "plane stress" if study.course.reduced.elements.shape.is_plate else "axisymmetric"
    assumptions = {
        "Model": f"{document['elements']} triangles of six nodes, {model}, elastic",
        "Start": f"all of the part at {scenario.shop.ambient:g} °C",
        "Loss to the air": f"{scenario.shop.heat_transfer:g} W/(m²·K)",
        "Efficiency": f"{study.setup.heater.efficiency:g}",
    }
    title = f"{scenario.name}: {document['part']} in {document['heater']}"
    texts = {scenario.name: scenario.text}
    return Page(
        "Heating",
        title,
        _answer(study, document),
        headlines,
        document["warnings"],
        sections,
        assumptions,
        texts,
    )


def _answer(study: HeatStudy, document: Document) -> str:
    growth, needed = document["growth_um"], document["needed_um"]
    against = " against its shaft" * study.setup.dismantles
    verdict = "as far as" if growth["min"] < 1.002 * needed else "more than"
    verdict = "less than" if growth["min"] < 0.998 * needed else verdict
    held = " A limit makes the heater turn its power down before the end." * document["held_back"]
    return (
        f"After {duration(document['time_s'])} and "
        f"{number(document['energy_kj'], 4)} kJ the bore has opened by "
        f"{number(growth['min'], 3)} µm{against} at its tightest place, "
        f"which is {verdict} the tightest joint needs. "
        f"It opens by {number(growth['mean'], 3)} µm on average.{held}"
    )


def _limits(at: DocumentValues) -> Table:
    rows: list[list[Cell]] = [
        ["Temperature, °C", at("peak_temperature_c"), at("max_temperature_c")],
        ["Von Mises stress, MPa", at("peak_stress_mpa"), at("yield_strength_mpa")],
    ]
    return Table("Limits", ["", "Greatest", "Allowed"], rows)


def _on_the_line(study: HeatStudy) -> str:
    setup, line = study.setup, study.setup.line
    if line.design is None or setup.dismantles:
        return ""
    leaves = line.design.set_points.outer(setup.task.most, line.mate_rise) * setup.part.growth_per_kelvin
    text = (
        f"On the line the bore is opened by up to {number(leaves * 1e6, 3)} µm, which allows for the "
        f"{duration(line.transit)} until contact"
        + ", and for a warm inner part" * (line.mate_rise > 1)
        + ". "
    ) * (leaves > 1.005 * setup.needed)
    blocks = "The line uses the block model for a plain ring, and goes by its mean growth."
    return (text + blocks * (not setup.part.is_shaped)).strip()


def _band(band: Annulus) -> str:
    return f"{number(band.low * 1e3, 4)} to {number(band.high * 1e3, 4)} mm"


def _zones(study: HeatStudy, at: DocumentValues) -> Table | None:
    if not study.course.power:
        return None
    rows: list[list[Cell]] = [
        [_band(band), at("zones", k, "share", unit="%"), at("zones", k, "power_kw")]
        for k, (band, _) in enumerate(study.zone_shares)
    ]
    note = "A limit makes the heater turn these down." * at.document["held_back"]
    return Table("This heating", ["Diameters", "Share", "Power from the grid, kW"], rows, note)


def _patterns(found: Alternatives, at: DocumentValues) -> list[Block]:
    names = {key: name for key, name in (("even", "Evenly"), ("best", "Best pattern")) if getattr(found, key)}

    def row(name: str, *path: str | int) -> list[Cell]:
        return [name, *(at("patterns", key, *path) for key in names)]

    rows = [
        *(row(f"Power into {_band(band)}, kW", "zone_powers_kw", k) for k, band in enumerate(found.bands)),
        row("Energy, kJ", "energy_kj"),
        row("Hottest point, °C", "peak_temperature_c"),
        row("Greatest stress, MPa", "peak_stress_mpa"),
    ]
    title = (
        f"To open the bore by {number(at.document['needed_um'], 3)} µm in {duration(at.document['time_s'])}"
    )
    table = Table(title, ["", *names.values()], rows, _verdict(found))
    return [table, Code("For the heater", _keys(found))] if found.best and not found.even_is_best else [table]


def _verdict(found: Alternatives) -> str:
    if found.best is None:
        return "No pattern does it within the limits of temperature and stress."
    if found.saving is None:
        return "Even heating does not open the bore."
    if found.even_is_best:
        return "Even heating is best: no pattern saves enough to be worth its coils."
    return (
        f"The best pattern takes {100 * found.saving:.0f} % less energy than even heating, within the limits."
    )


def _keys(found: Alternatives) -> str:
    assert found.best
    total = float(found.best.powers.sum())
    zones = (
        f"\n  - {{from: {band.low * 1e3:.5g} mm, to: {band.high * 1e3:.5g} mm, share: {power / total:.1%}}}"
        for band, power in zip(found.bands, found.best.powers, strict=True)
        if power > 0.001 * total
    )
    return f"power: {total / 1e3:.4g} kW\nzones:{''.join(zones)}"
