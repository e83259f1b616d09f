# A week's orders in a real shop: two products, shifts, breakdowns, crews and changeovers.
#
# Which orders will be late? The report gives each one's finish date and its probability of being on time.
# All times and prices are illustrative.
format: 1
name: Pulley and coupling shop

parts:
  pulley-shaft: {shape: shaft, diameter: 80 mm, length: 500 mm, cost: 40}
  pulley: {shape: ring, bore: 80 mm, outer: 200 mm, length: 90 mm, cost: 55}
  drive-shaft: {shape: shaft, diameter: 110 mm, length: 800 mm, cost: 95}
  coupling: {shape: ring, bore: 110 mm, outer: 220 mm, length: 140 mm, cost: 120}

joints:
  pulley-seat: {outer: pulley, inner: pulley-shaft, fit: H7/s6}
  coupling-seat: {outer: coupling, inner: drive-shaft, fit: H7/t6}

equipment:
  shafts: {type: storage}
  hubs: {type: storage}
  crane: {type: transporter, loaded: 40 s, empty: 25 s, power: 3 kW}
  heater:
    type: heater
    power: 20 kW
    idle_power: 0.3 kW
    setup: 20 min  # a different coil for each kind of part
    failures:
      between: {dist: exponential, mean: 15 h}  # the mean is the MTBF, in hours of heating
      repair: {dist: lognormal, mean: 90 min, sd: 60 min}  # the mean is the MTTR
      crew: electrician
  stand: {type: stand}
  rack: {type: storage, capacity: 6}
  balancer:
    type: machine
    power: 4 kW
    failures:
      between: {dist: weibull, shape: 1.8, scale: 25 h}
      repair: {dist: lognormal, mean: 45 min, sd: 20 min}
      crew: electrician
  dispatch: {type: storage}
  fitters: {type: crew, count: 2, cost_per_hour: 32}
  electrician:
    type: crew
    cost_per_hour: 38
    calendar:  # days only: a breakdown in the evening waits for the morning
      shifts: [{days: mon-fri, from: "07:00", to: "16:00"}]

routes:
  pulley-shaft:
    - {at: shafts}
    - {at: stand, via: crane, join: pulley-seat, time: 40 s, operator: fitters}
    - {at: rack, via: crane}
    - {at: balancer, time: {dist: normal, mean: 6 min, sd: 1 min}, operator: fitters, scrap: 0.01}
    - {at: dispatch}
  pulley:
    - {at: hubs}
    - {at: heater, via: crane}
    - {at: stand, via: crane}
  drive-shaft:
    - {at: shafts}
    - {at: stand, via: crane, join: coupling-seat, time: 1 min, operator: fitters}
    - {at: rack, via: crane}
    - name: balance
      at: balancer
      time: {dist: normal, mean: 7 min, sd: 1.5 min}
      operator: fitters
      rework: {share: 0.08, to: balance}
    - {at: dispatch}
  coupling:
    - {at: hubs}
    - {at: heater, via: crane}
    - {at: stand, via: crane}

release:
  orders: shop-orders.csv

calendar:
  at_stop: finish  # a hot part is mounted before anyone goes to lunch
  shifts:
    - {days: mon-fri, from: "06:00", to: "14:00", breaks: [{from: "10:00", to: "10:30"}]}
    - {days: mon-fri, from: "14:00", to: "22:00", breaks: [{from: "18:00", to: "18:30"}]}

costs: {currency: EUR, electricity_per_kwh: 0.20}

# With an order list and no `duration`, each replication runs until the last order is made.
run: {replications: 10, seed: 1}
