"""Sends many mixed requests. Fails if one is lost, or if memory has grown by a fifth since the first tenth of them."""

import sys
import time

from service import Service, argument_parser
from traffic import mixed_requests, send

MAX_GROWTH = 1.2
# The allocator gives freed memory back over ten seconds.
SETTLE_SECONDS = 12


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--requests", type=int, default=50_000)
    parser.add_argument("--connections", type=int, default=64)
    arguments = parser.parse_args()
    first = arguments.requests // 10
    lost, megabytes = [], []
    with Service(arguments.binary) as service:
        for count in (first, arguments.requests - first):
            tally = send(service.port, mixed_requests(), count, arguments.connections)
            time.sleep(SETTLE_SECONDS)
            lost += tally.lost
            megabytes.append(service.megabytes("VmRSS"))
            print(f"{count} requests in {tally.seconds:.0f} s: {len(tally.lost)} lost, {megabytes[-1]:.0f} MB held")
    if lost:
        sys.exit("\n".join(lost[:10]))
    if megabytes[1] > MAX_GROWTH * megabytes[0]:
        sys.exit("memory grew")


if __name__ == "__main__":
    main()
