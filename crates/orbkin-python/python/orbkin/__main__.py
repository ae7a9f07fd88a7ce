"""The `orbkin` command. It first undoes what Python's start-up does to a process, and then runs the program."""

import os
import signal
import sys

from orbkin._orbkin import run_command


def main() -> None:
    # Python would only note Ctrl-C for later. If the shell had it ignored, Python has left it so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        # As Rust's runtime does, so that no file takes the number of a closed stream.
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            pass
        os.close(descriptor)
    sys.exit(run_command(["orbkin", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
