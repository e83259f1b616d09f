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
