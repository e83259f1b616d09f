"""What a run writes down. The names here are the stored format; the other modules keep the running totals."""

from linesim.engine.records.record import (
    JOINT_ACCOUNTS,
    SHOP_ACCOUNTS,
    STATES,
    ChainRecord,
    EquipmentRecord,
    Histogram,
    JointRecord,
    ProductRecord,
    Reading,
    RunRecord,
    Span,
    Stay,
    Trace,
)

__all__ = [
    "JOINT_ACCOUNTS",
    "SHOP_ACCOUNTS",
    "STATES",
    "ChainRecord",
    "EquipmentRecord",
    "Histogram",
    "JointRecord",
    "ProductRecord",
    "Reading",
    "RunRecord",
    "Span",
    "Stay",
    "Trace",
]
