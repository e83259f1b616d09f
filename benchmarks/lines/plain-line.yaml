# Five machines in series. The line's Markov chain gives 43.797 parts an hour.
name: Plain line

equipment:
  blanks: {type: storage}
  saw: {type: machine}
  lathe: {type: machine}
  mill: {type: machine}
  drill: {type: machine}
  grinder: {type: machine}
  sawn: &buffer {type: storage, capacity: 3}
  turned: *buffer
  milled: *buffer
  drilled: *buffer
  finished: {type: storage}

routes:
  part:
    - {at: blanks}
    - {at: saw, time: &minute {dist: exponential, mean: 60 s}}
    - {at: sawn}
    - {at: lathe, time: *minute}
    - {at: turned}
    - {at: mill, time: *minute}
    - {at: milled}
    - {at: drill, time: *minute}
    - {at: drilled}
    - {at: grinder, time: *minute}
    - {at: finished}
