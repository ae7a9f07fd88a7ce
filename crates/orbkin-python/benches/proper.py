"""Times the proper elements of a catalogue in Python and in Rust.

    python crates/orbkin-python/benches/proper.py catalogue.tle.gz

Run it in the checkout, with the package installed from there. Each run is a new process, and does not count the reading.
"""

import argparse
import subprocess
import sys
from pathlib import Path

IN_PYTHON = """
import sys, time, orbkin
orbits = orbkin.read(sys.argv[1])
start = time.perf_counter()
orbkin.proper_elements(orbits)
print(time.perf_counter() - start)
"""


def seconds(*command: str) -> float:
    return float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument(
        "--profile", default="release", help="cargo's profile; give the one that the package was built in"
    )
    given = parser.parse_args()
    file = str(given.file.resolve())
    cargo = ["cargo", "bench", "--quiet", "--profile", given.profile, "-p", "orbkin-python", "--bench", "proper", "--"]
    # They take turns, so that a change in the machine's load falls on both.
    runs = [
        (seconds(*cargo, file), seconds(sys.executable, "-W", "ignore", "-c", IN_PYTHON, file))
        for _ in range(given.runs)
    ]
    rust, python = (min(times) for times in zip(*runs, strict=True))
    print(f"Rust {rust:.3f} s, Python {python:.3f} s: {python / rust - 1:+.1%} (the best of {given.runs} runs each)")


if __name__ == "__main__":
    main()
