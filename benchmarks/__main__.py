"""`python -m benchmarks [NAME ...]`: run every benchmark, or those named, and print one table."""

import os
import platform
import subprocess
import sys

NAMES = ("demo", "picking", "reading", "transfer", "settling", "window", "scale", "week")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        raise SystemExit(f"there is no benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| what | measured | target | |\n|---|---|---|---|", flush=True)
    # Each has a process of its own, so that none inherits another's caches or memory.
    runs = {name: subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]) for name in names or NAMES}
    if broken := [name for name, run in runs.items() if run.returncode]:
        raise SystemExit(f"could not be run: {', '.join(broken)}")


if __name__ == "__main__":
    main(sys.argv[1:])
