"""The settings of the training. They were chosen on another fifth than the held-out one."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Recipe:
    """The shape of one member of the ensemble, and how it is trained.

    Attributes
    ----------
    atom_width, width : int
        Of the layers for each atom, and for the whole compound.
    heads, cubic_heads : int
        Those of the activity model, and those that count only inside an equation of state.
    rate, decay : float
        The first learning rate, and the weight decay.
    dropout, jitter : float
        The share of hidden units that a step leaves out, and the noise on its inputs.
    pull : float
        The weight of the pull toward the physics, on pairs drawn at random.
    """

    atom_width: int = 64
    width: int = 128
    heads: int = 4
    cubic_heads: int = 1
    steps: int = 1500
    rate: float = 0.035
    decay: float = 0.03
    dropout: float = 0.1
    jitter: float = 0.1
    pull: float = 0.4

    def continued(self) -> "Recipe":
        """The settings that go on from trained weights."""
        return replace(self, steps=self.steps // 2, rate=0.7 * self.rate)
