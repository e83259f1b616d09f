"""The JSON of `linesim heat`."""

from linesim.analysis.json_text import FORMAT
from linesim.joining.heating.study import Alternative, HeatStudy
from linesim.report.joint.document import KILO, MEGA, MICRO, MILLI, Document


def heat_document(study: HeatStudy) -> Document:
    setup, course, model = study.setup, study.course, study.course.reduced.model
    growths, found = course.reduced.growths @ course.end, study.alternatives
    return {
        "format": FORMAT,
        "scenario": setup.task.scenario.name,
        "joint": setup.task.name,
        "part": setup.task.settings.outer,
        "heater": setup.name,
        "time_s": course.seconds,
        "energy_kj": study.energy / KILO,
        "needed_um": setup.needed / MICRO,
        "growth_um": {
            "min": float(study.least_growths[-1]) / MICRO,
            "mean": float(course.reduced.mean_growth @ course.end) / MICRO,
            "max": float(growths.max()) / MICRO,
        },
        "peak_temperature_c": float(study.temperatures.max()),
        "peak_stress_mpa": float(course.stresses.max()) / MEGA,
        "max_temperature_c": float(model.max_temperature.min()),
        "yield_strength_mpa": float(model.yield_strength.min()) / MEGA,
        "held_back": course.history.full_power_until < course.seconds,
        "zones": [
            {
                "from_mm": band.low / MILLI,
                "to_mm": band.high / MILLI,
                "share": share,
                "power_kw": course.power * share / KILO,
            }
            for band, share in study.zone_shares
        ]
        if course.power
        else [],
        "patterns": found
        and {
            "bands_mm": [[band.low / MILLI, band.high / MILLI] for band in found.bands],
            "even": _alternative(found.even),
            "best": _alternative(found.best),
            "saving": found.saving,
            "even_is_best": found.even_is_best,
        },
        "elements": len(course.reduced.elements.mesh.triangles),
        "warnings": study.warnings,
    }


def _alternative(alternative: Alternative | None) -> Document | None:
    if alternative is None:
        return None
    return {
        "zone_powers_kw": (alternative.powers / KILO).tolist(),
        "power_kw": float(alternative.powers.sum()) / KILO,
        "energy_kj": alternative.energy / KILO,
        "peak_temperature_c": alternative.celsius,
        "peak_stress_mpa": alternative.stress / MEGA,
    }
