"""Monte Carlo of the aggregation network in NumPy and SciPy, on a torus.

A receiver hears its NEAR closest interferers one by one, each with its own Rayleigh
fading, and all farther ones through their mean, out to infinity. Stages are numbered from 1.
Run as a script it is the speed baseline: python simulation.py TRIALS [PROCESSES]
"""

import math
import sys
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from multiprocessing import Pool

import numpy as np
from numpy.typing import NDArray
from scenario import MODES, Scenario
from scipy.spatial import cKDTree

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Key = tuple[str, str, int | None, float | None]
NEAR = 48


@dataclass
class Stage:
    senders: Array
    receivers: Array
    parent: Index
    length: Array
    power: Array
    load: Index
    by_cell: Index


def deploy(s: Scenario, side: float, rng: np.random.Generator) -> list[Stage]:
    tiers = [rng.uniform(0, side, (rng.poisson(d * side**2), 2)) for d in s.tiers()]
    stages = []
    for senders, receivers in pairwise(tiers):
        length, parent = cKDTree(receivers, boxsize=side).query(senders)
        power = np.minimum(s.max_power_mw, s.power_at_1km_mw * length**s.path_loss_exponent)
        load = np.bincount(parent, minlength=len(receivers))
        stages.append(Stage(senders, receivers, parent, length, power, load, np.argsort(parent)))
    return stages


def interference(
    s: Scenario, side: float, net: list[Stage], k: int, j: int, rng: np.random.Generator
) -> Array:
    """Power that each receiver of stage k hears from one slot of stage j."""
    victim, source, alpha = net[k - 1], net[j - 1], s.path_loss_exponent
    cells = np.flatnonzero(source.load)
    first = (np.cumsum(source.load) - source.load)[cells]
    talker = source.by_cell[first + rng.integers(source.load[cells])]
    near = min(NEAR, len(talker) * 3 // 4)
    distance, who = cKDTree(source.senders[talker], boxsize=side).query(victim.receivers, near)
    me = np.arange(len(victim.receivers))[:, None]
    if j == k:  # a cell's own transmitter is the signal
        distance[cells[who] == me] = np.inf
    elif j == k + 1:  # a full-duplex relay cancels its own transmission
        distance[talker[who] == me] = np.inf
    heard = source.power[talker][who] * rng.standard_exponential(who.shape) * distance**-alpha
    edge = np.where(np.isinf(distance), 0, distance).max(axis=1)
    far = 2 * math.pi * source.power[talker].sum() / side**2 * edge ** (2 - alpha) / (alpha - 2)
    return heard.sum(axis=1) + far


def above(values: Array, thresholds: Array) -> Array:
    return len(values) - np.searchsorted(np.sort(values), thresholds, side="right")


def trial(
    s: Scenario, side: float, modes: tuple[str, ...], sir_db: list[float], rates: list[float], seed: int
) -> dict[Key, tuple[float, float]]:
    """Numerator and denominator of every estimate, from one network."""
    rng = np.random.default_rng(seed)
    net = deploy(s, side, rng)
    out: dict[Key, tuple[float, float]] = {}
    carried, total = np.ones(len(net[0].senders)), 0.0
    for k, st in enumerate(net, 1):
        listening = s.oscillator_mw * (1 + st.load[st.parent]) + s.receive_mw + s.overhead_mw
        energy = carried @ (listening + s.transmit_mw + st.power / s.pa_efficiency)
        total += energy
        out["mean_load", "", k, None] = len(st.senders), len(st.receivers)
        out["pa_power", "", k, None] = st.power.sum() / s.pa_efficiency, len(st.receivers)
        out["energy_density", "", k, None] = energy, side**2
        carried = 1 + np.bincount(st.parent, carried, len(st.receivers))
    out["energy_density", "", None, None] = total, side**2

    def count(name: str, mode: str, k: int | None, values: Array, at: list[float]) -> None:
        for threshold, hits in zip(at, above(values, np.array(at)), strict=True):
            out[name, mode, k, threshold] = hits, len(values)

    for mode in modes:
        phases = min(s.stages, {"sequential": s.stages, "full-duplex": 1, "half-duplex": 2}[mode])
        worst_sir = worst_rate = np.full(len(net[-1].receivers), np.inf)
        for k in range(s.stages, 0, -1):
            st = net[k - 1]
            together = [j for j in range(1, s.stages + 1) if (j - k) % phases == 0]
            noise = sum(interference(s, side, net, k, j, rng) for j in together)
            fading = rng.standard_exponential(len(st.senders))
            sir = fading * st.power * st.length**-s.path_loss_exponent / noise[st.parent]
            rate = s.bandwidth_hz / st.load[st.parent] * np.log2(1 + sir) / phases
            worst_sir = np.minimum(sir, worst_sir[st.parent])
            worst_rate = np.minimum(rate, worst_rate[st.parent])
            count("sir_coverage", mode, k, 10 * np.log10(sir), sir_db)
        count("sir_coverage", mode, None, 10 * np.log10(worst_sir), sir_db)
        count("rate_coverage", mode, None, worst_rate, rates)
    return out


def estimate(
    s: Scenario,
    side: float,
    trials: int,
    sir_db: list[float],
    rates: list[float],
    modes: tuple[str, ...] = MODES,
    processes: int = 2,
) -> dict[Key, tuple[float, float]]:
    """Ratio estimates and their standard errors, with whole networks as the samples."""
    with Pool(processes) as pool:
        runs = pool.map(partial(trial, s, side, modes, sir_db, rates), range(trials))
    out = {}
    for key in runs[0]:
        top, bottom = np.array([run[key] for run in runs], float).T
        value = top.sum() / bottom.sum()
        out[key] = value, (top - value * bottom).std(ddof=1) / bottom.mean() / math.sqrt(trials)
    return out


if __name__ == "__main__":
    workers = int(sys.argv[2]) if len(sys.argv) > 2 else 2
    found = estimate(Scenario(), 10.0, int(sys.argv[1]), [-10, 0, 10], [100, 1000], MODES, workers)
    for (quantity, mode, stage, threshold), (value, error) in found.items():
        if stage is None:
            print(quantity, mode, "" if threshold is None else threshold, f"{value:.5g} ± {error:.2g}")
