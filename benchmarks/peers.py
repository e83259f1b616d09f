"""The plain line in other simulators. Each model returns the parts made in so many hours."""

import random

from by_hand import BUFFER, HOUR, MACHINES, MEAN


def in_simantha(hours: float) -> int:
    import simantha

    class Machine(simantha.Machine):
        def get_cycle_time(self):
            # Its own geometric draw loops once a second, which would time the generator, not the engine.
            return random.expovariate(1 / MEAN)

    random.seed(1)
    line = [simantha.Source(), Machine("M0")]
    for number in range(1, MACHINES):
        line += [simantha.Buffer(f"B{number}", capacity=BUFFER), Machine(f"M{number}")]
    line.append(sink := simantha.Sink())
    line[0].define_routing(downstream=[line[1]])
    for before, this, after in zip(line, line[1:], line[2:], strict=False):
        this.define_routing(upstream=[before], downstream=[after])
    sink.define_routing(upstream=[line[-2]])
    simantha.System(line).simulate(simulation_time=hours * HOUR, verbose=False)
    return sink.level


def in_ciw(hours: float) -> int:
    """Ciw has no endless supply. Arrivals at twice the first machine's rate keep its short queue filled."""
    import ciw

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Deterministic(MEAN / 2)] + [None] * (MACHINES - 1),
        service_distributions=[ciw.dists.Exponential(1 / MEAN)] * MACHINES,
        routing=[[float(to == at + 1) for to in range(MACHINES)] for at in range(MACHINES)],
        number_of_servers=[1] * MACHINES,
        queue_capacities=[20] + [BUFFER] * (MACHINES - 1),
    )
    ciw.seed(1)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(hours * HOUR)
    return simulation.nodes[-1].number_of_completed_individuals
