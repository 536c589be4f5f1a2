"""Timing a call, and timing a whole command with its peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from ssclass_exact import save


class Run(NamedTuple):
    result: object
    seconds: float
    megabytes: float = 0


def call(function, repeats=1):
    """The median of that many calls."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        runs.append(Run(function(), time.perf_counter() - started))
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def process(*arguments):
    # A child starts with its parent's peak memory, so a small go-between does the measuring.
    go_between = (
        "import resource, subprocess, sys, time; started = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True);"
        "usage = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(time.perf_counter() - started, usage.ru_maxrss)"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", go_between, *map(os.fspath, arguments)], text=True
    )
    output, _, usage = printed.rstrip().rpartition("\n")
    seconds, kilobytes = map(float, usage.split())
    return Run(output, seconds, kilobytes / 1024)


def command(name, instance, *options, repeats=1):
    """`ssclass NAME FILE OPTIONS --json` as installed; the median of that many runs."""
    with tempfile.TemporaryDirectory() as folder:
        save(instance, path := Path(folder, "instance.json"))
        ssclass = Path(sys.executable).with_name("ssclass")
        runs = [process(ssclass, name, path, *options, "--json") for _ in range(repeats)]
    median = sorted(runs, key=lambda run: run.seconds)[repeats // 2]
    return median._replace(result=json.loads(median.result))
