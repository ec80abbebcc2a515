"""The fewest aggregators, by HiGHS: python exact.py DEVICES STATIONS HOPS CHILDREN LINK_KM SECONDS.

Reaching one more device always comes first. Prints the best plan found as JSON, or null if there is none.
"""

import json
import sys

import numpy as np
from judge import positions
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.spatial import KDTree


def solve(
    devices: np.ndarray, stations: np.ndarray, hops: int, children: int, link: float, seconds: float
) -> dict[str, int] | None:
    near = [[j for j in js if j != i] for i, js in enumerate(KDTree(devices).query_ball_point(devices, link))]
    # A device in range of a station loses nothing by sending to it, so only the others need a parent.
    levels = [set(np.flatnonzero(KDTree(stations).query(devices)[0] <= link).tolist())]
    for _ in range(hops - 1):
        levels.append({i for j in levels[-1] for i in near[j]} - levels[0])
    column: dict[tuple[int, ...], int] = {}
    for depth in range(hops - 1):
        for j in sorted(levels[depth]):
            column[j, depth] = len(column)
    opened = len(column)
    for j, depth in list(column):
        for i in near[j]:
            if i not in levels[0]:
                column[i, j, depth] = len(column)

    # Each constraint is "at most": one parent; a parent's capacity; an open parent; a parent at its depth.
    rows: dict[tuple[object, ...], dict[int, float]] = {}
    for key, at in column.items():
        if len(key) == 2:
            rows.setdefault(("room", *key), {})[at] = -children
            if key[1] > 0:
                rows.setdefault(("depth", *key), {})[at] = 1
            continue
        i, j, depth = key
        rows.setdefault(("one", i), {})[at] = 1
        rows.setdefault(("room", j, depth), {})[at] = 1
        rows["open", *key] = {at: 1, column[j, depth]: -1}
        if (i, depth + 1) in column:
            rows.setdefault(("depth", i, depth + 1), {})[at] = -1
    cells = [(r, c, v) for r, row in enumerate(rows.values()) for c, v in row.items()]
    r, c, v = zip(*cells, strict=True)
    reward = hops + 1.0
    cost = np.where(np.arange(len(column)) < opened, 1.0, -reward)
    limits = LinearConstraint(coo_array((v, (r, c))), ub=[float(key[0] == "one") for key in rows])
    found = milp(cost, constraints=limits, integrality=np.ones(len(cost)), bounds=Bounds(0, 1),
                 options={"time_limit": seconds, "mip_rel_gap": 0})  # fmt: skip
    if found.x is None:
        return None
    return {
        "unreached": len(devices) - len(levels[0]) - round(found.x[opened:].sum()),
        "aggregators": round(found.x[:opened].sum()),
        "is_proven": found.status == 0,
    }


if __name__ == "__main__":
    device_km, station_km = (np.array(list(positions(path).values())) for path in sys.argv[1:3])
    hops, children, link, seconds = sys.argv[3:]
    print(json.dumps(solve(device_km, station_km, int(hops), int(children), float(link), float(seconds))))
