"""Checks a plan and prices it: python judge.py DEVICES STATIONS PLAN. Uses the default scenario."""

import csv
import json
import math
import sys
from collections import Counter
from dataclasses import asdict, dataclass

CIRCUITS_MW, IDLE_MW, POWER_AT_1KM_MW, EFFICIENCY, EXPONENT = 305.0, 5.0, 100.0, 0.4, 4.0

Point = tuple[float, float]


@dataclass
class Verdict:
    unreached: int
    aggregators: int
    most_hops: int
    most_children: int
    longest_link_km: float
    energy_mw: float
    """Energy density times the area: every payload on every hop, with nothing lost."""


def positions(path: str) -> dict[str, Point]:
    with open(path) as file:
        return {r["id"]: (float(r["x_m"]) / 1000, float(r["y_m"]) / 1000) for r in csv.DictReader(file)}


def judge(devices_path: str, stations_path: str, plan_path: str) -> Verdict:
    place = {"device": positions(devices_path), "base-station": positions(stations_path)}
    with open(plan_path) as file:
        rows = list(csv.DictReader(file))
    if sorted(row["id"] for row in rows) != sorted(place["device"]):
        raise ValueError("the plan must list each device once")
    parent = {row["id"]: (row["parent_kind"], row["parent"]) for row in rows if row["parent"]}
    load = Counter(parent.values())
    length = {d: math.dist(place["device"][d], place[kind][to]) for d, (kind, to) in parent.items()}
    energy, most_hops = 0.0, 0
    for device in parent:
        kind, at, hops = "device", device, 0
        while kind == "device":
            if at not in parent or hops > len(parent):
                raise ValueError(f"{device} never reaches a base station")
            amplifier = POWER_AT_1KM_MW * length[at] ** EXPONENT / EFFICIENCY
            energy += CIRCUITS_MW + amplifier + IDLE_MW * load[parent[at]]
            (kind, at), hops = parent[at], hops + 1
        most_hops = max(most_hops, hops)
    children = [count for (kind, _), count in load.items() if kind == "device"]
    return Verdict(
        len(rows) - len(parent), len(children), most_hops, max(children, default=0), max(length.values()), energy
    )


if __name__ == "__main__":
    print(json.dumps(asdict(judge(*sys.argv[1:]))))
