# A line on which no strategy pays, for `linesim strategies`.
#
# A balancing machine is the bottleneck, so shorter heating adds no output, and wider tolerances would
# not make the parts cheaper. Measuring can save only a few cents of electricity,
# which does not cover the gauges.
# All prices are illustrative. Put in your own.
format: 1
name: Fan rotors, heater with time to spare

parts:
  shaft: {shape: shaft, diameter: 60 mm, length: 350 mm, material: steel, cost: 8}
  hub: {shape: ring, bore: 60 mm, outer: 110 mm, length: 70 mm, material: steel, cost: 6}

joints:
  seat: {outer: hub, inner: shaft, fit: H7/s7, matching: rank, gauge_error: 1 µm, guard_band: 3 µm}

equipment:
  shafts: {type: storage}
  hubs: {type: storage}
  # A strategy that does not measure or grind skips these three, and does not pay for them.
  bore_gauge: {type: machine, power: 0.2 kW, investment: 14000, cost_per_hour: 0.5}
  shaft_gauge: {type: machine, power: 0.2 kW, investment: 11000, cost_per_hour: 0.5}
  grinder: {type: machine, power: 5 kW, investment: 120000, cost_per_hour: 12}
  heater: {type: heater, power: 15 kW, efficiency: 0.7, investment: 30000, cost_per_hour: 2}
  stand: {type: stand, investment: 12000, cost_per_hour: 1}
  cooling_rack: {type: storage, capacity: 4}
  balancer: {type: machine, power: 1.5 kW, investment: 60000, cost_per_hour: 5}
  fitter: {type: crew, cost_per_hour: 28}
  done: {type: storage}

routes:
  shaft:
    - {at: shafts}
    - {at: shaft_gauge, measure: seat, time: 15 s}
    - {at: grinder, grind: seat, time: {dist: normal, mean: 60 s, sd: 8 s}}
    - {at: stand, join: seat, operator: fitter, time: 10 s}
    - {at: cooling_rack}
    - {at: balancer, time: {dist: normal, mean: 180 s, sd: 20 s}}
    - {at: done}
  hub:
    - {at: hubs}
    - {at: bore_gauge, measure: seat, time: 20 s}
    - {at: heater}
    - {at: stand}

costs:
  currency: EUR
  electricity_per_kwh: 0.22
  reactive_per_kvarh: 0.01
  peak_per_kw: 9
  measurement: 0.02
  pair_calculation: 0
  co2_kg_per_kwh: 0.35
  margin_per_unit: 4       # the price of one more unit, minus its parts and energy
  hours_per_year: 1800     # one shift
  discount_rate: 8 %
  years: 8

run: {duration: 12 h, warmup: 1 h, replications: 6, seed: 1}
