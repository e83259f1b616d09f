"""The report of `linesim strategies`."""

import json
import shlex
from pathlib import Path

from linesim.analysis.economics import costs
from linesim.analysis.strategies.options import TUNED
from linesim.analysis.strategies.summary import label
from linesim.analysis.strategies.verdict import VerdictResult
from linesim.analysis.wording import listing
from linesim.formatting import duration, number
from linesim.joining.selection.matching import surplus_warning
from linesim.report.base.blocks import Cell, Code
from linesim.report.base.files import write_report
from linesim.report.base.files_read import files_read
from linesim.report.base.page import Block, Folded, Headline, Page, Row, Section
from linesim.report.charts.part_sizes import groups_table, seat_change_note, size_blocks
from linesim.report.strategies import basis, charts, tables
from linesim.studies.saved import saved_text


def write_verdict(folder: Path, stem: str, verdict: VerdictResult) -> list[Path]:
    page = strategies_page(verdict)
    return write_report(folder, stem, page, saved_text(verdict), page.tables())


def strategies_page(verdict: VerdictResult) -> Page:
    scenario = verdict.scenario
    trade = Row([charts.energy_against_information(verdict), charts.yearly_gains(verdict)])
    money = [tables.gain_table(verdict), tables.investment_table(verdict), tables.rival_table(verdict)]
    reasons = Row([basis.what_it_rests_on(verdict), basis.what_would_change_it(verdict)])
    sections = [
        Section("How sure it is", [reasons, basis.sensitivity_chart(verdict)]),
        Section("Energy against information", [trade, tables.line_table(verdict), _tuned_settings(verdict)]),
        Section("What pays", money),
        Section("Costs", [charts.cost_breakdown(verdict), tables.cost_table(verdict)]),
        Section("Joints", [block for joint in verdict.joints for block in _joint(verdict, joint)]),
        Section("Selective assembly", _selection(verdict)),
        Section("Part sizes", [block for joint in verdict.joints for block in size_blocks(scenario, joint)]),
    ]
    return Page(
        "Assembly strategies",
        scenario.name,
        verdict.answer,
        _headlines(verdict),
        [*basis.consequences(verdict), *verdict.warnings],
        sections,
        _assumptions(verdict) | files_read(*(each.scenario for each in verdict.results.values())),
        {scenario.name: scenario.text},
    )


def strategies_summary(verdict: VerdictResult) -> Page:
    """The short version of the report, for the terminal."""
    blocks: list[Block | None] = [
        tables.summary_table(verdict),
        *basis.consequences(verdict),
        basis.what_would_change_it(verdict, in_short=True),
        basis.rival_in_short(verdict),
        tables.best_groups(verdict),
    ]
    sections = [Section("", [*blocks, _tuned_settings(verdict)])]
    return Page("Assembly strategies", verdict.scenario.name, verdict.answer, sections=sections)


def _headlines(verdict: VerdictResult) -> list[Headline]:
    best, baseline = verdict.best, verdict.baseline
    currency = verdict.scenario.costs.currency or ""

    def against_baseline(title: str, key: str, unit: str) -> Headline:
        theirs = f"{label(verdict, baseline)}: {number(verdict.results[baseline].kpis[key].mean)}"
        return Headline(title, tables.kpi(verdict, key, best, unit), "" if best == baseline else theirs)

    purchases = verdict.unpriced_purchases(best) if verdict.has_prices else ()
    caveat = f"before the price of its {listing(purchases)}" if purchases else ""
    title = "Best strategy" if verdict.has_prices else "Least energy"
    headlines = [Headline(title, label(verdict, best), "no measuring" if best == "n_max" else caveat)]
    if verdict.pays:
        headlines.append(
            Headline("Gain a year", tables.economics_cell(verdict, "yearly_gain", best, currency))
        )
        headlines.append(Headline("Payback", tables.payback(verdict, best)))
    if verdict.sensitivities and (nearest := verdict.sensitivities[0]).change is not None:
        change = (
            f"{100 * nearest.change:+.0f} %"
            if nearest.key != "off_centre_um"
            else f"{number(nearest.value, 2)} µm"
        )
        headlines.append(
            Headline("Nearest change of answer", change, nearest.label[0].lower() + nearest.label[1:])
        )
    elif verdict.cheapest:
        headlines.append(against_baseline("Cost per unit", "cost_per_unit", currency))
    return [
        *headlines,
        against_baseline("Energy per unit", "energy_per_unit_kwh", "kWh"),
        against_baseline("Throughput", "throughput_per_h", "units/h"),
    ]


def _tuned_settings(verdict: VerdictResult) -> Code | None:
    if TUNED not in verdict.options:
        return None
    changes = verdict.options[TUNED].changes.items()
    typed = {path: value if isinstance(value, str) else json.dumps(value) for path, value in changes}
    flags = (f"--set {shlex.quote(f'{path}={value}')}" for path, value in typed.items())
    return Code(f'To run "{label(verdict, TUNED)}"', " ".join(flags))


def _joint(verdict: VerdictResult, joint: str) -> list[Block]:
    return [charts.interferences(verdict, joint), tables.joint_table(verdict, joint)]


def _selection(verdict: VerdictResult) -> list[Block]:
    """The groups of the best option where it sorts parts, and otherwise those of plain selection."""
    sorted_by = [verdict.results[name] for name in (verdict.best, "selective") if name in verdict.results]
    blocks: list[Block] = [charts.by_group_count(verdict), tables.group_count_table(verdict)]
    for joint in verdict.joints:
        if result := next((result for result in sorted_by if joint in result.groups), None):
            limits: list[Block] = [
                groups_table(joint, result.groups[joint]),
                seat_change_note(result.scenario, joint),
            ]
            if verdict.choice[joint] != "selective":
                limits = [Folded(f'The groups for "{joint}", if its parts were sorted', limits)]
            blocks += [surplus_warning(result.scenario, joint), *limits]
    return blocks


def _assumptions(verdict: VerdictResult) -> dict[str, Cell]:
    scenario, result = verdict.scenario, verdict.results[verdict.baseline]
    facts: dict[str, Cell] = {
        "Joints varied": listing(verdict.joints),
        "Runs": f"{result.replications} replications of {duration(result.records[0].elapsed)}, "
        f"after a warm-up of {duration(result.warmup_s)}; seed {result.seed}",
        "Intervals": f"95 %; differences are paired, and hold for all {verdict.options_tried} settings tried",
    }
    sorted_by = verdict.results.get("selective", result).scenario
    facts["Sizes"] = " ".join(basis.sizes_in_words(result.scenario, joint) for joint in verdict.joints)
    if pools := " ".join(filter(None, (basis.pool_in_words(sorted_by, joint) for joint in verdict.joints))):
        facts["Selective assembly"] = pools
    if verdict.has_prices:
        prices, (rate, years) = scenario.costs, costs.write_off(scenario)
        facts |= {
            "A year": f"{number(costs.hours_per_year(scenario))} scheduled hours, in which "
            f"{label(verdict, verdict.baseline)} makes {number(verdict.yearly_volume)} units",
            "Life of an investment": _given(f"{years:g} years", prices.years),
            "Discount rate": _given(f"{100 * rate:g} %", prices.discount_rate),
            "Weights in F": _given(
                "energy {:g}, information {:g}".format(*costs.weights(scenario)), prices.weights
            ),
        }
    return facts


def _given(text: str, value: object) -> str:
    return f"not given; taken as {text}" if value is None else text
