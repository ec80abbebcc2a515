"""A plan by k-means clustering: python kmeans.py DEVICES STATIONS PLAN. Uses the default scenario.

The device nearest each centre aggregates and sends to its nearest base station. Every other device sends to the
nearest aggregator or base station. The number of clusters is the one, of those tried, that costs least energy.
"""

import csv
import sys
from functools import cache

import numpy as np
from judge import CIRCUITS_MW, EFFICIENCY, EXPONENT, IDLE_MW, POWER_AT_1KM_MW, positions
from scipy.spatial import KDTree

ITERATIONS = 20


def centres(devices: np.ndarray, clusters: int) -> np.ndarray:
    """Lloyd's algorithm. SciPy's own compares each device with each centre, which is too slow for a large town."""
    found: np.ndarray = np.random.default_rng(1).choice(devices, clusters, replace=False)
    for _ in range(ITERATIONS):
        home = KDTree(found).query(devices, workers=-1)[1]
        sizes = np.bincount(home)
        sums = np.column_stack([np.bincount(home, axis) for axis in devices.T])
        found = sums[sizes > 0] / sizes[sizes > 0, None]
    return found


def clustered(devices: np.ndarray, stations: np.ndarray, clusters: int) -> tuple[float, np.ndarray]:
    """The energy, and each device's parent. The base stations are numbered after the devices."""
    places = np.vstack([devices, stations])
    heads = np.unique(KDTree(devices).query(centres(devices, clusters))[1])
    receivers = np.concatenate([heads, np.arange(len(devices), len(places))])
    parents = receivers[KDTree(places[receivers]).query(devices)[1]]
    parents[heads] = len(devices) + KDTree(stations).query(devices[heads])[1]
    load = np.bincount(parents, minlength=len(places))
    amplifier = POWER_AT_1KM_MW * np.linalg.norm(devices - places[parents], axis=1) ** EXPONENT / EFFICIENCY
    payloads = 1 + load[: len(devices)]
    return float(payloads @ (CIRCUITS_MW + amplifier + IDLE_MW * load[parents])), parents


def best_parents(devices: np.ndarray, stations: np.ndarray) -> np.ndarray:
    """Walks downhill in the number of clusters, by ever smaller factors."""
    plan = cache(lambda clusters: clustered(devices, stations, clusters))
    best = max(1, len(devices) // 30)
    for factor in (2, 1.4, 1.15):
        start = None
        while best != start:
            start = best
            tried = [best, max(1, round(best / factor)), min(len(devices), round(best * factor))]
            best = min(tried, key=lambda clusters: plan(clusters)[0])
    return plan(best)[1]


if __name__ == "__main__":
    device_at, station_at = (positions(path) for path in sys.argv[1:3])
    names = [(name, "device") for name in device_at] + [(name, "base-station") for name in station_at]
    chosen = best_parents(np.array(list(device_at.values())), np.array(list(station_at.values())))
    with open(sys.argv[3], "w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "parent", "parent_kind"])
        table.writerows([name, *names[parent]] for name, parent in zip(device_at, chosen, strict=True))
