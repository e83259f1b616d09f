"""A shape with its shaft in contact, for dismantling (Reznichenko §3.5)."""

from dataclasses import replace

import numpy as np

from linesim.physics.contact import TwoMasses, gap_heat_transfer
from linesim.physics.network import Array, ThermalModel


def seated(model: ThermalModel, seat_surface: Array, masses: TwoMasses) -> ThermalModel:
    """The state gains one number, the shaft's mean rise. `seat` then moves by the bore against the shaft.

    The gap is taken as closed until the part comes free, which errs on the side of a warm shaft. The stress
    is that of the heating alone, since that of the fit fades as the bore opens.
    """
    shaft, to_seat = masses.inner, seat_surface @ model.uniform
    area = float(to_seat @ model.uniform)
    conductance = masses.area * gap_heat_transfer(0.0) if masses.conductance is None else masses.conductance
    contact = np.block([[seat_surface, -to_seat[:, None]], [-to_seat, area]]) * conductance / area
    conduction = np.pad(model.conduction, (0, 1)) + contact
    conduction[-1, -1] += shaft.loss

    def widened(rows: Array, by: float = 0.0) -> Array:
        return np.concatenate([rows, np.full((*rows.shape[:-1], 1), by)], axis=-1)

    return replace(
        model,
        capacity=widened(model.capacity, shaft.capacity),
        conduction=conduction,
        surface=np.pad(model.surface - seat_surface, (0, 1)),
        uniform=widened(model.uniform, 1.0),
        zones=widened(model.zones),
        points=widened(model.points),
        seat=widened(model.seat, -shaft.material.expansion / masses.outer.material.expansion),
        stress=widened(model.stress),
    )
