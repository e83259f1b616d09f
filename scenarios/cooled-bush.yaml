# A bronze bush is shrunk in liquid nitrogen and dropped into a cast-iron housing.
# Cooling the small part takes far less energy than heating the large one. Prices and times are illustrative.
# The model lifts a bush out at its set-point. One that stays in the bath would boil away more nitrogen.
#
# Dry ice is not cold enough for this fit; linesim says so, and says what would work:
#   linesim check cooled-bush.yaml --set equipment.bath.medium=dry_ice
format: 1
name: Nitrogen-cooled bush

parts:
  housing: {shape: ring, bore: 80 mm, outer: 220 mm, length: 90 mm, material: cast_iron}
  bush:    {shape: ring, bore: 60 mm, outer: 80 mm, length: 70 mm, material: bronze}

joints:
  seat:
    outer: housing
    inner: bush
    fit: H7/s6
    method: cool
    clearance: {grip_time: 15 s}    # enough clearance to leave 15 s for pushing the bush in

equipment:
  housings: {type: storage}
  bushes:   {type: storage}
  bath:
    type: cooler
    medium: liquid_nitrogen
    batch: 4
    max_wait: 2 min
    boil_off: 0.4 kg/h              # what the open vessel loses with nothing in it
  fitter:   {type: transporter, loaded: 8 s, empty: 5 s} # with tongs and gloves
  hoist:    {type: transporter, loaded: 20 s, empty: 10 s}
  bench:    {type: stand}
  rack:     {type: storage, capacity: 10}
  reamer:   {type: machine, power: 2 kW}
  done:     {type: storage}

routes:
  housing:
    - {at: housings}
    - {at: bench, via: hoist, join: seat, time: 6 s}
    - {at: rack, via: hoist, time: 10 min} # the bush must be back near room temperature to be reamed
    - {at: reamer, time: {dist: normal, mean: 2 min, sd: 15 s}}
    - {at: done}
  bush:
    - {at: bushes}
    - {at: bath, via: fitter}
    - {at: bench, via: fitter}

costs: {currency: EUR, electricity_per_kwh: 0.22, nitrogen_per_kg: 0.6} # illustrative

run: {duration: 40 h, warmup: 2 h, replications: 5, seed: 1}
