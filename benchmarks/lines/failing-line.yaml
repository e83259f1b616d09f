# The plain line, with an MTBF of 100 min of work and an MTTR of 10 min on every machine.
extends: plain-line.yaml
name: Failing line

equipment:
  saw: &failing
    failures:
      between: {dist: exponential, mean: 100 min}
      repair: {dist: exponential, mean: 10 min}
      clock: working
  lathe: *failing
  mill: *failing
  drill: *failing
  grinder: *failing
