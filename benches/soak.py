"""Sends many mixed requests under a memory cap, while helper processes are killed at random.

Fails if a request is lost or refused with no cause, if the cap is passed, or if the least memory held after one of the
last three rounds is 10 MB more than after one of the first three.
"""

import os
import random
import signal
import sys
import threading
import time
from contextlib import suppress

from service import Service, argument_parser
from traffic import every_format, mixed_requests, send

ROUNDS = 10
# With the same bytes in use, the allocator's partly filled pages vary by about this much.
MAX_GROWTH_MB = 10
# The allocator gives freed memory back over ten seconds.
SETTLE_SECONDS = 12
KILL_INTERVAL_SECONDS = 0.5


def harass(service: Service, is_done: threading.Event, samples: list[float]) -> None:
    while not is_done.wait(KILL_INTERVAL_SECONDS):
        with suppress(OSError, IndexError):
            samples.append(service.megabytes("RssAnon"))
            os.kill(random.choice(service.family()[1:]), signal.SIGKILL)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--requests", type=int, default=1_000_000)
    parser.add_argument("--connections", type=int, default=64)
    parser.add_argument("--memory-mb", type=int, default=1024)
    arguments = parser.parse_args()
    count, requests = arguments.requests // ROUNDS, mixed_requests() + every_format()
    lost: list[str] = []
    settled: list[float] = []
    samples: list[float] = []
    with Service(arguments.binary, "--memory-mb", str(arguments.memory_mb)) as service:
        for _ in range(ROUNDS):
            is_done = threading.Event()
            threading.Thread(target=harass, args=(service, is_done, samples), daemon=True).start()
            tally = send(service.port, requests, count, arguments.connections)
            is_done.set()
            time.sleep(SETTLE_SECONDS)
            lost += tally.lost
            # How many helpers are alive at the end is chance, so only the service's own memory is compared.
            settled.append(service.megabytes("RssAnon", with_helpers=False))
            print(
                f"{count} requests in {tally.seconds:.0f} s: {len(tally.lost)} lost, {tally.refused} refused by name, "
                f"{settled[-1]:.0f} MB held, {max(samples, default=0):.0f} MB at most with the helpers",
                flush=True,
            )
    if lost:
        sys.exit("\n".join(lost[:10]))
    if min(settled[-3:]) > min(settled[:3]) + MAX_GROWTH_MB or max(samples, default=0) > arguments.memory_mb:
        sys.exit("memory grew, or passed the cap")


if __name__ == "__main__":
    main()
