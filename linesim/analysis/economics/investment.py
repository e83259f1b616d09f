"""The arithmetic of an investment that is paid at the start and earns at the end of each year."""


def annuity_factor(rate: float, years: float) -> float:
    """What 1 a year for `years` is worth today."""
    return float((1 - (1 + rate) ** -years) / rate) if rate else years


def net_present_value(capital_cost: float, yearly: float, rate: float, years: float) -> float:
    return yearly * annuity_factor(rate, years) - capital_cost


def payback_years(capital_cost: float, yearly: float) -> float | None:
    """Simple payback, with no discounting; None if the capital cost is never earned back."""
    return max(capital_cost, 0.0) / yearly if yearly > 0 else None
