"""Contest functions: the share of a component that survives effort g under defence d."""

import numpy as np
from scipy.special import expit, logit

from netfort.optimise.arrays import Floats

CONTESTS = ("linear", "ratio", "difference")

# The non-linear functions never reach 1. No plan aims at a greater survival than this under them.
HIGHEST_SURVIVAL = 1 - 1e-6


def survival(contest: str, defence: Floats, effort: Floats) -> Floats:
    """1 − vulnerability: min(1, d/g), d/(g + d) or e^d/(e^g + e^d), the last without overflow."""
    if contest == "linear":
        return np.minimum(defence, effort) / effort
    if contest == "ratio":
        return defence / (defence + effort)
    return expit(defence - effort)


def defence_for(contest: str, surviving: Floats, effort: Floats) -> Floats:
    """The least defence under which this share survives: the inverse of `survival`."""
    if contest == "linear":
        return surviving * effort
    if contest == "ratio":
        return effort * surviving / (1 - surviving)
    return np.where(surviving > expit(-effort), np.maximum(effort + logit(surviving), 0), 0.0)
