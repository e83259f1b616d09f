import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from linesim.cli import main
from linesim.scenario import load
from tests.support.rings import AIR, CAPACITY, SURFACE, ring_line, seat

TRUE = {"efficiency": 0.55, "heat_transfer_w_m2k": 24, "sensor_lag_s": 5}


def logged(until=700, on=0, off=80):
    """The ring in a heater of 10 kW, by SciPy's integrator, with noise."""

    def rates(time, state):
        part, probe = state
        return (0.55 * 10e3 * (on <= time < off) - 24 * SURFACE * part) / CAPACITY, (part - probe) / 5

    seconds = np.arange(0.0, until)
    rises = solve_ivp(rates, (0, until), (0, 0), t_eval=seconds, max_step=0.5).y[1]
    return (
        seconds,
        23 + rises + np.random.default_rng(2).normal(0, 0.4, until),
        10.0 * (on <= seconds) * (seconds < off),
    )


def table(header, *columns, separator=","):
    return "\n".join([header, *(separator.join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.fixture
def calibrate(tmp_path, capsys):
    def run(text, *flags, status=0, changes=AIR):
        (tmp_path / "line.yaml").write_text(ring_line(changes).text, encoding="utf-8")
        (tmp_path / "curve.csv").write_text(text or "", encoding="utf-8")
        files = [str(tmp_path / name) for name in ("line.yaml", "curve.csv")[: 2 if text else 1]]
        assert main(["calibrate", *files, "--json", *flags]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


def forms():
    seconds, celsius, kilowatts = (each.round(2) for each in logged())
    late = logged(on=25, off=105)
    clock = [
        f"{(23 + (59 + int(each) // 60) // 60) % 24}:{(59 + int(each) // 60) % 60:02}:{int(each) % 60:02}"
        for each in seconds
    ]
    dates = [f"2026-03-02 08:{int(each) // 60:02}:{int(each) % 60:02}" for each in seconds]
    return {
        "with power": table("time (s),temperature (°C),power (kW)", seconds, celsius, kilowatts),
        "no power, switched on late": table("time_s,temperature_c", *late[:2]),
        "minutes, Fahrenheit": table("Elapsed [min],Ch1 [°F]", (seconds / 60).round(5), celsius * 1.8 + 32),
        "decimal commas": "Logger 3\n"
        + table("Zeit (s);Temp (°C)", seconds, celsius, separator=";").replace(".", ","),
        "over midnight": table("Time,Temperature (C)", clock, celsius),
        "dates, newest first": table("Date,Temperature (C)", dates[::-1], celsius[::-1]),
    }


FORMS = forms()


@pytest.mark.parametrize("form", FORMS)
def test_a_curve_gives_back_its_constants_and_claims_no_more_than_5_per_cent(calibrate, form):
    found = calibrate(FORMS[form])
    for key, true in TRUE.items():
        assert found[key]["low"] < true < found[key]["high"]
        assert found[key]["high"] >= 1.0499 * found[key]["mean"]
    assert found["efficiency"]["mean"] == pytest.approx(0.55, rel=0.02)
    assert (found["rms_k"], found["warnings"]) == (pytest.approx(0.4, rel=0.1), [])


def test_the_lines_can_be_pasted_into_a_scenario(calibrate, tmp_path):
    (tmp_path / "fitted.yaml").write_text(
        "extends: line.yaml\n" + calibrate(FORMS["with power"])["scenario_lines"]
    )
    fitted = load(tmp_path / "fitted.yaml")
    assert (fitted.equipment["heater"].efficiency, fitted.shop.heat_transfer) == (0.55, 24)


@pytest.mark.parametrize("columns", [2, 3])
def test_a_curve_with_no_cooling_leaves_the_heat_transfer_open(calibrate, columns):
    header = ",".join(["time (s)", "temperature (C)", "power (kW)"][:columns])
    found = calibrate(table(header, *logged(until=80)[:columns]))
    assert found["heat_transfer_w_m2k"]["mean"] is None
    assert found["efficiency"]["low"] < 0.55 < found["efficiency"]["high"]
    assert "no cooling phase" in found["warnings"][0]
    assert "heat_transfer" not in found["scenario_lines"]


def test_a_probe_at_the_coil_is_warned_of(calibrate):
    seconds, celsius, kilowatts = logged()
    found = calibrate(
        table(
            "time (s),temperature (C),power (kW)", seconds, celsius + 3 * kilowatts * (seconds > 3), kilowatts
        )
    )
    assert "middle of a face" in found["warnings"][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("time (s),temperature (C)", range(99), [20, 20.3, 19.9] * 33), "the curve is flat"),
        (table("time (s),temperature (C)", range(5), range(5)), "only 5 rows"),
        (table("time (s),temperature (C)", [*range(20), *range(20)], range(40)), "curve.csv:22"),
        (table("time (s),temperature", range(20), range(20, 40)), "has no unit"),
        (table("time (s),T1 (C),T2 (C)", range(20), range(20), range(20)), "--temperature-column"),
        (table("time (s),pressure (MPa)", range(20), range(20)), "no column of the temperature"),
        (table("time (s),temperature (C),power (W)", *logged()), "which no heater has"),
        (None, "nothing to fit"),
    ],
    ids=range(8),
)
def test_a_curve_that_cannot_be_fitted_is_refused(calibrate, text, message):
    assert message in calibrate(text, status=2)


def test_a_timed_grip_gives_the_conductance_of_the_closed_form(calibrate):
    # With no air, the difference between two masses falls exponentially, to that of the interference.
    shaft = 7800 * 470 * np.pi / 4 * 0.1**3
    conductance = np.log(230 / (124 / 1.15)) / 90 / (1 / CAPACITY + 1 / shaft) / (np.pi * 0.01)
    found = calibrate(None, "--grip", "90s", "--interference", "124um", "--temperature", "250C", changes={})
    assert found["contact_conductance_w_m2k"]["mean"] == pytest.approx(conductance, rel=0.003)


def test_the_line_then_grips_in_that_time(calibrate):
    fitted = calibrate(None, "--grip", "2min")["contact_conductance_w_m2k"]["mean"]
    recipe = seat(AIR, {"joints.seat.contact_conductance": f"{fitted} W/m2K"})
    assert recipe.grip(124e-6, 278 / 1.15, 0).seconds == pytest.approx(120, rel=0.01)


def test_a_grip_that_the_air_alone_would_beat_is_refused(calibrate):
    assert "the air alone" in calibrate(None, "--grip", "2h", status=2)
