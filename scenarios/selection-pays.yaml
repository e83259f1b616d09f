# A line on which selective assembly pays, for `linesim strategies`.
#
# To hold H7/s6 the shafts must be ground, which makes them dear. Selection gives the same fit with
# tolerances twice as wide, so that turned shafts will do. Pairing by rank leaves no part over when
# a process drifts. All prices are illustrative. Put in your own.
format: 1
name: Couplings, with turned shafts in place of ground ones

parts:
  shaft: {shape: shaft, diameter: 100 mm, length: 400 mm, material: steel, cost: 17}
  hub: {shape: ring, bore: 100 mm, outer: 150 mm, length: 100 mm, material: steel, cost: 9}

joints:
  seat:
    outer: hub
    inner: shaft
    fit: H7/s6
    out_of_limits: scrap            # so that a joint outside the fit earns nothing
    contact_conductance: 600 W/m2K  # from a timed grip; see `linesim calibrate`

strategies:                         # what changes with each strategy
  actual_fit:
    joints: {seat: &gauging {gauge_error: 1 µm, guard_band: 3 µm}}
  fitting:
    joints: {seat: *gauging}
  selective:
    joints:
      seat: {gauge_error: 1 µm, guard_band: 3 µm, widen: 2, matching: rank, pool: 100}
    parts:
      shaft: {cost: 15.5}           # turned, and not ground
    equipment:
      measured_hubs: {investment: 4000}   # racks for the pool
      measured_shafts: {investment: 4000}
    costs: {holding_rate: 20 %}

equipment:
  shafts: {type: storage}
  hubs: {type: storage}
  # A strategy that does not measure or grind skips these three, and does not pay for them.
  bore_gauge: {type: machine, power: 0.2 kW, investment: 14000, cost_per_hour: 0.5}
  shaft_gauge: {type: machine, power: 0.2 kW, investment: 11000, cost_per_hour: 0.5}
  grinder: {type: machine, power: 7 kW, investment: 160000, cost_per_hour: 14}
  measured_hubs: {type: storage, capacity: 3}
  measured_shafts: {type: storage, capacity: 3}
  heater: {type: heater, power: 10 kW, efficiency: 0.7, investment: 30000, cost_per_hour: 2}
  stand: {type: stand, investment: 12000, cost_per_hour: 1}
  fitter: {type: crew, cost_per_hour: 42}
  done: {type: storage}

routes:
  shaft:
    - {at: shafts}
    - {at: shaft_gauge, measure: seat, time: 15 s}
    - {at: grinder, grind: seat, time: {dist: normal, mean: 90 s, sd: 10 s}}
    - {at: measured_shafts}
    - {at: stand, join: seat, operator: fitter, time: {dist: triangular, min: 8 s, mode: 10 s, max: 15 s}}
    - {at: done}
  hub:
    - {at: hubs}
    - {at: bore_gauge, measure: seat, time: 20 s}
    - {at: measured_hubs}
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
  units_per_year: 120000   # what can be sold
  hours_per_year: 3600     # two shifts
  discount_rate: 8 %
  years: 8

run: {duration: 12 h, warmup: 1 h, replications: 6, seed: 1}
