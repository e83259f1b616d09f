"""Media that shrink the inner part (Oborskyi and Zenkin)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Coolant:
    temperature: float
    """°C, at which it boils or sublimes."""
    latent_heat: float
    heat_transfer: float
    """W/(m²·K) from a part to the medium. An assumption, which a cooler may replace."""

    def consumed(self, heat: float) -> float:
        """Kilograms that `heat` joules boil away."""
        return heat / self.latent_heat


COOLANTS = {
    "liquid_nitrogen": Coolant(temperature=-196.0, latent_heat=199e3, heat_transfer=150.0),
    "dry_ice": Coolant(temperature=-78.5, latent_heat=571e3, heat_transfer=60.0),
}


def cooled_share(cost_ratio: float, *, cheapest: bool = False) -> float:
    """The combined method's share for cooling, where a micrometre of it costs `cost_ratio` of heating's.

    Eq. 7 makes the two costs equal. The cheapest split uses only the cheaper method, up to its limit.
    """
    return float(cost_ratio < 1) if cheapest else 1 / (1 + cost_ratio)


def cooled_growth(growth: float, share: float, most_heated: float, most_cooled: float) -> float:
    """How much of `growth` comes from cooling: its `share`, unless heating or cooling reaches its limit."""
    return max(min(max(share * growth, growth - most_heated), most_cooled), 0.0)
