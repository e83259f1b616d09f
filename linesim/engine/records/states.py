"""The states in which a machine's time is booked."""

from typing import Final

# For the bottleneck method, the states before OFF are active, and those after it end an active period.
WORKING: Final = 0
SETUP: Final = 1
DOWN: Final = 2
SERVICE: Final = 3
OVERTIME: Final = 4
OFF: Final = 5
WAITING: Final = 6
BLOCKED: Final = 7
IDLE: Final = 8
