import json
import shlex
from pathlib import Path

import pytest

from linesim.cli import main

CASES = Path(__file__).parents[2] / "cases"
RING_FILE = shlex.quote(str(CASES / "ring.yaml"))
RING = "--bore 100mm --outer 140mm --length 100mm"
WHEEL = "--bore 190mm --section 290mm:190mm --section 800mm:30mm --section 950mm:130mm"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def joint(capsys):
    def run(words, status=0):
        assert main(["joint", *shlex.split(words), "--json"]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def test_flags_alone_give_the_sheet_of_the_same_joint_in_a_scenario(joint):
    asked = "--torque 5kNm --electricity 0.2 --nitrogen 0.3 --takt 2min --transit 5s --power 10kW"
    by_file = joint(f"{RING_FILE} {asked}")
    by_flags = joint(f"{RING} --fit H8/u8 --shaft-length 0.4m --set shop.heat_transfer=0 {asked}")
    by_file["methods"]["heat"]["on_line"] = False
    assert by_flags | {"scenario": ""} == by_file | {"scenario": ""}
    assert not Path("reports").exists()


@pytest.mark.parametrize(
    ("flags", "path", "expected"),
    [
        ("--interference 70..178um --power 2kW", "methods heat heating_time_s", 543.8),
        ("--fit H8/u8 --power 4kW --efficiency 35%", "methods heat heating_time_s", 543.8),
        ("--interference 0.1mm --clearance 15um", "methods heat temperature_c", 120),
        ("--fit H8/u8 --strategy actual_fit", "methods heat heat_kj", 538.4),
        ("--fit H8/u8 --transit 10min", "methods heat temperature_c", 20 + 241.74 * 1.3427),
        ("--fit H8/u8 --friction 0.3 --axial-force 169.6kN", "load safety_factor", 2),
        ("--fit H8/u8 --material bronze", "methods heat temperature_c", 20 + 278 / 1.7),
        ("--fit H8/u8 --shaft-material bronze", "inner yield_strength_mpa", 150),
        # Lamé: p = N·E/d / ((1.96 + 1)/0.96 + (1 + 0.25)/0.75).
        ("--interference 100um --shaft-bore 50mm", "pressure_mpa 0", 210 / 4.75),
        # With no losses the difference in temperature decays as e^(-λ·t·(1/C₁ + 1/C₂)).
        ("--interference 100um --contact 10W/K --set shop.heat_transfer=0", "methods heat grip_time_s", 97.7),
        ("--fit H8/u8 --power 10kW --cos-phi 1 --volts 230 --hertz 60", "heater capacitance_uf", 868.5),
        ("--fit H8/u8 --kinds 4", "heater efficiency", 0.42),
        ("--fit H8/u8 --takt 2min --exchange 20s", "heater heating_time_s", 100),
        (
            "--interference 50um --adhesive 'shear_strength=20MPa, max_temperature=200C, cost=1'",
            "methods heat_bonded holding_torque_knm",
            31.42,
        ),
        (
            "--interference 50um --coating 'thickness=10um, friction=0.3, max_temperature=200C, cost=1'",
            "methods heat_plated holding_torque_knm",
            2 * 8.482,
        ),
    ],
)
def test_each_flag_has_its_effect(joint, flags, path, expected):
    found = joint(f"{RING} {flags}")
    for key in path.split():
        found = found[int(key) if key.isdigit() else key]
    assert found == pytest.approx(expected, rel=5e-3)


def test_no_inductor_fits_between_close_neighbours(joint):
    heater = joint(f"{RING} --fit H7/s6 --dismantle --access tight")["heater"]
    assert (heater["design"], heater["power_kw"]) == (None, None)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "needs --bore, --outer, --length and --fit"),
        ("--bore 100 --outer 140mm --length 1m --fit H8/u8", "--bore: 100 has no unit"),
        (f"{RING} --fit H8/q8", "--fit: "),
        (f"{RING} --fit H8/u8 --interference 1..2um", "Keep one of the two"),
        (f"{RING} --fit H8/u8 --section 200mm:10mm", "--section: "),
        (f"{RING} --fit H8/u8 --coating thickness=10um", "--coating friction: this key is missing"),
        (f"{RING} --fit H8/u8 --takt nan", "--takt: "),
        (f"{RING} --fit H8/u8 --access tight", "Add --dismantle"),
        (f"{RING_FILE} saet", 'Did you mean "seat"'),
        (f"{RING_FILE} --torque 5", "--torque: 5 has no unit"),
        (f"{RING_FILE} --length 80mm", "--length: the scenario already describes the parts"),
        (shlex.quote(str(CASES / "two-stands.yaml")), "no joint has a fit"),
    ],
)
def test_bad_input_names_the_flag_or_the_file(joint, words, message):
    assert message in joint(words, status=2)


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (f"{RING} --fit H8/u8 --torque 5kNm --dismantle", "Taking it apart"),
        (f"{RING} --fit H8/zc8", "No method can make this joint"),
        ("--bore 100mm --outer 120mm --length 600mm --fit H7/s6", "Where it grips first"),
        (f"{WHEEL} --fit H7/u6 --kinds 5", "Where to put the power"),
    ],
)
def test_the_terminal_and_the_report_show_the_same_sheet(capsys, words, shown):
    assert main(["joint", *shlex.split(words)]) == 0
    page = Path("reports/joint.html").read_text(encoding="utf-8")
    assert shown in capsys.readouterr().out
    assert shown in page
    assert "Nomogram" in page
