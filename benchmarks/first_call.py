"""The time from starting Python to a first result, beside importing numpy and scipy.special alone.

    python benchmarks/first_call.py

The programs take turns, each in a new process, and the median of 30 runs is reported.
"""

import statistics
import subprocess
import sys
import time

_CALL = "from xlreliab.functions import FUNCTIONS; FUNCTIONS[{!r}].call({})"
PROGRAMS = {
    "import numpy, scipy.special": "import numpy, scipy.special",
    "RELIAB_PT": _CALL.format("RELIAB_PT", [100, "weibull", 2, 500]),
    "WEIBULL_MLE_CENSORED": _CALL.format("WEIBULL_MLE_CENSORED", [[[10], [20], [35], [60]]]),
    "xlreliab.fit": "import xlreliab; xlreliab.fit([10, 20, 35, 60])",
}


def main() -> None:
    seconds: dict[str, list[float]] = {name: [] for name in PROGRAMS}
    for _ in range(30):
        for name, program in PROGRAMS.items():
            start = time.perf_counter()
            subprocess.run([sys.executable, "-I", "-c", program], check=True)
            seconds[name].append(time.perf_counter() - start)
    base = statistics.median(next(iter(seconds.values())))
    for name, runs in seconds.items():
        print(f"{name:30}{statistics.median(runs) * 1e3:7.0f} ms {statistics.median(runs) / base:6.2f} x")


if __name__ == "__main__":
    main()
