"""Start-up time and memory of the `linesim` command: python benchmarks/commands.py [NAME...]"""

import tempfile
from pathlib import Path
from statistics import median

from measure import ROUNDS, judged, python, run_chosen

ROOT = Path(__file__).parents[1]
EXAMPLE = str(ROOT / "scenarios" / "gear-shaft.yaml")
SERIAL = str(ROOT / "tests" / "cases" / "serial-5.yaml")
DEPENDENCIES = (
    "import jinja2, joblib, numpy, pandas, pint, plotly.graph_objects, pydantic, rich.console, ruamel.yaml,"
    " scipy.special, simpy, typer, xlsxwriter"
)


def against(name: str, command: list[str], imports: str) -> None:
    rounds = [(python("-m", "linesim", *command), python("-c", imports)) for _ in range(ROUNDS)]
    ours, bare = (median(usage.seconds for usage in runs) for runs in zip(*rounds, strict=True))
    print(f"{name}: {ours:.2f} s, and its imports alone {bare:.2f} s")
    print(f"  {ours / bare:.2f} times (within 3: {judged(ours / bare <= 3)})")


def start() -> None:
    against("linesim --help", ["--help"], "import typer")
    with tempfile.TemporaryDirectory() as folder:
        against("The main example with its report", ["run", EXAMPLE, "--out", folder], DEPENDENCIES)


def memory() -> None:
    for name, scenario, hours in (("Five machines", SERIAL, 5000), ("The main example", EXAMPLE, 100)):
        once = ["-m", "linesim", "run", scenario, "--json", "--jobs=1", "--set=run.replications=1"]
        short, long = (python(*once, f"--set=run.duration={h} h").peak_mb for h in (hours, 10 * hours))
        growth = long / short - 1
        print(f"{name}: {short:.0f} MB for {hours:,} h and {long:.0f} MB for {10 * hours:,} h")
        print(f"  {100 * growth:+.1f} % (within 10 %: {judged(growth <= 0.1)})")


if __name__ == "__main__":
    run_chosen(start, memory)
