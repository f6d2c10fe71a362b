"""Timing whole processes, side by side."""

import os
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

CAMWRIGHT = [sys.executable, "-m", "camwright"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command):
    """Wall time and peak memory. Any exit code but 0 is an error."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Cost(time.perf_counter() - start, kilobytes / 1024)


def side_by_side(commands, rounds):
    """The commands take turns, so that a busy spell slows all alike. The first round only warms."""
    runs = [[cost_of(command) for command in commands.values()] for _ in range(rounds + 1)]
    return {
        name: Cost(*map(statistics.median, zip(*costs, strict=True)))
        for name, costs in zip(commands, zip(*runs[1:], strict=True), strict=True)
    }


def print_table(title, heading, rows):
    print(f"\n## {title}\n")
    for row in [heading, ["---"] * len(heading), *rows]:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
