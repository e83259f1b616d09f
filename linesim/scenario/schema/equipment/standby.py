"""Standby: equipment that switches to a low power when it has been idle for a while."""

from linesim.scenario.schema.base import Model, key
from linesim.scenario.schema.distributions import Time
from linesim.scenario.schema.values import Power, Seconds


class Standby(Model):
    """The equipment goes to sleep when it has been idle for a while, and wakes when a part has come."""

    after: Seconds = key("The time for which it must be idle, with no part, before it goes to sleep.")
    power: Power = key("The electric power that it draws while it sleeps, in place of `idle_power`.", 0)
    wake: Time | None = key(
        "The time to wake up. It draws its working `power` meanwhile, and counts as `setup`.", None
    )
