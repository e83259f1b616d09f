"""A report that is rebuilt from its JSON file equals the one that the command wrote."""

import json
import shutil
from pathlib import Path

import pytest

from linesim.cli import main
from tests.support.result_lines import CASES

SHORT = ["--set", "run.duration=1 h", "--set", "run.warmup=10 min", "--set", "run.replications=2"]
STUDIES = {
    "ring-vs-ring-oven": ["compare", "ring*.yaml"],  # As Windows passes a pattern on.
    "ring-sweep": ["sweep", "ring.yaml", "--vary", "equipment.heater.count=1..2"],
    "ring-strategies": ["strategies", "ring.yaml", "--quick", "--set", "costs.electricity_per_kwh=0.2"],
}


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.suffix in (".html", ".csv"))
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.mark.parametrize("stem", STUDIES)
def test_a_saved_study_gives_the_same_report_without_its_scenario(in_a_folder_with_ring, stem, capsys):
    shutil.copy(CASES / "ring-oven.yaml", ".")
    assert main([*STUDIES[stem], *SHORT]) == 0
    for scenario in Path().glob("*.yaml"):
        scenario.unlink()
    (saved,) = Path("reports").glob("*.json")
    assert main(["report", str(saved), "--out", "again"]) == 0
    assert files_in("again") == files_in("reports") != {}

    document = json.loads(saved.read_text("utf-8"))
    saved.write_text(json.dumps({**document, "study": {"kind": document["study"]["kind"]}}))
    assert main(["report", str(saved)]) == 2
    assert "is damaged" in capsys.readouterr().err
    del document["study"]  # As --json prints it, and as version 0.1 saved it.
    saved.write_text(json.dumps(document))
    assert main(["report", str(saved)]) == 2
    assert "Run its command again" in capsys.readouterr().err
