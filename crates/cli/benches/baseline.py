"""Run the NumPy simulator on two processes: python baseline.py ALPHA TRIALS."""

import sys

from scenario import Scenario
from simulation import estimate

SIDE_KM = 10.0


def main(alpha: float, trials: int) -> None:
    scenario = Scenario(path_loss_exponent=alpha)
    found = estimate(scenario, SIDE_KM, trials, [-10, 0, 10], [100, 1000], processes=2)
    for (quantity, mode, stage, threshold), (value, error) in found.items():
        print(quantity, mode, stage or "", threshold, value, error, sep=",")


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]))
