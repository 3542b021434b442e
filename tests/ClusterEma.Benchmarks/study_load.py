"""How busy a study of short runs keeps two cores, and its peak memory. Arguments: the command that starts ema. Needs a quiet machine."""
import os
import subprocess
import sys
import tempfile
import time


def measure(runs):
    with tempfile.TemporaryDirectory() as folder:
        study = f"study --problems sphere,rastrigin --dim 10 --algorithms ema,de --evaluations 5000 --threads 2 --runs {runs // 4} --out"
        start = time.monotonic()
        process = subprocess.Popen([*(sys.argv[1:] or ["ema"]), *study.split(), folder], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - start
    if status != 0:
        sys.exit("The study failed.")
    processor = usage.ru_utime + usage.ru_stime
    print(f"{runs} runs: {wall:.1f} s wall, {processor:.1f} s processor, {processor / wall / 2:.0%} busy, {usage.ru_maxrss / 1024:.0f} MB")
    return processor / wall / 2, usage.ru_maxrss


(_, small), (busy, large) = measure(2500), measure(10000)
sys.exit(0 if busy >= 0.85 and large <= 1.25 * small else "Less than 85 % busy, or memory grew by more than a quarter.")
