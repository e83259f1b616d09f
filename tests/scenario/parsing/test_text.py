"""Scenario files in each encoding."""

import pytest

from linesim.scenario import load

RUSSIAN = """\
name: Кольцо на валу
parts:
  вал: {shape: shaft, diameter: 100 мм, length: 400 мм}
  кольцо: {shape: ring, bore: 100\u00a0мм, outer: 140 мм, length: 100 мм}
joints:
  посадка: {outer: кольцо, inner: вал, fit: Н7/u7}
equipment:
  склад: {type: storage}
  печь: {type: heater, power: 10 кВт}
  стенд: {type: stand}
routes:
  вал: [{at: склад}, {at: стенд, join: посадка, time: 5 с}, {at: склад}]
  кольцо: [{at: склад}, {at: печь}, {at: стенд}]
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_a_russian_scenario_in_any_encoding(write, encoding, newline):
    scenario = load(write("line.yaml", RUSSIAN.replace("\n", newline).encode(encoding)))
    assert scenario.name == "Кольцо на валу"
    assert scenario.equipment["печь"].power == 10_000
    assert scenario.routes["вал"][1].time.fixed == 5
    assert scenario.limits("посадка").n_min == pytest.approx(89e-6)  # H7/u7 at 100 mm: 124 − 35


def test_a_western_code_page_keeps_its_accents(write, ring_text):
    text = ring_text.replace("Ring on a shaft", "Bague «\u00a0à\u00a0» chaud, Größe Ø 100")
    assert load(write("line.yaml", text.encode("cp1252"))).name == "Bague « à » chaud, Größe Ø 100"


@pytest.mark.parametrize(
    ("name", "encoding"), [("轴承热装生产线", "gbk"), ("베어링 조립", "cp949"), ("Кольцо на валу", "cp866")]
)
def test_another_code_page_is_refused_rather_than_garbled(write, ring_text, refusal, name, encoding):
    text = ring_text.replace("Ring on a shaft", name).replace("°", "")
    [problem] = refusal(load, write("line.yaml", text.encode(encoding)))
    assert (problem.line, problem.hint) == (3, "Save it as UTF-8 text.")
