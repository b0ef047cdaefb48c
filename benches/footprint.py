"""Start-up time, idle memory, throughput and latency under load, and the time and peak memory of large inputs."""

import json
import statistics
import time
from pathlib import Path

import workloads
from service import Service, argument_parser
from traffic import Request, sample, send
from workloads import made


def at_rest(binary: Path) -> None:
    seconds = []
    for _ in range(9):
        with Service(binary) as service:
            seconds.append(service.start_seconds)
            # A new service has a child for a moment, which asks the OCR engine for its version.
            idle = service.megabytes("VmRSS", with_helpers=False)
    print(f"start-up to the first answer: {1000 * statistics.median(seconds):.0f} ms; idle memory: {idle:.0f} MB")


def under_load(binary: Path) -> None:
    for route, name in (("/convert", "handbook.docx"), ("/convert", "report.pdf"), ("/sheet/inspect", "sales.xlsx")):
        with Service(binary) as service:
            tally = send(service.port, [Request(route, sample(name))], 10_000, 16)
            print(
                f"{route} {name}, 16 connections: {len(tally.latencies) / tally.seconds:.0f} requests/s, "
                f"p50 {tally.milliseconds(50):.1f} ms, p99 {tally.milliseconds(99):.1f} ms, "
                f"{len(tally.lost)} lost, peak {service.megabytes('VmHWM'):.0f} MB"
            )


def cpu_milliseconds(service: Service, route: str, body: bytes) -> float:
    before = service.cpu_seconds()
    service.client().read(route, body)
    return 1000 * (service.cpu_seconds() - before)


def large_files(binary: Path) -> None:
    for route, write, unit, sizes in (
        ("/structure", workloads.docx, "sections", (200, 2000)),
        ("/structure", workloads.pdf, "pages", (100, 1000)),
        ("/structure?name=a.mbox", workloads.mbox, "mails", (1000, 10_000)),
        ("/sheet/inspect", workloads.xlsx, "rows", (200_000, 1_000_000)),
    ):
        for size in sizes:
            body = made(write, size).read_bytes()
            with Service(binary) as service:
                spent = cpu_milliseconds(service, route, body)
                peak = service.megabytes("VmHWM")
                print(f"{route} {write.__name__}, {size:,} {unit}: {spent:.0f} ms CPU, peak {peak:.0f} MB")


def chunking(binary: Path) -> None:
    body = made(workloads.docx, 2000).read_bytes()
    with Service(binary) as service:
        text = json.loads(service.client().read("/convert", body))["results"]["value"].encode()

        def best(route: str, body: bytes) -> float:
            return min(cpu_milliseconds(service, route, body) for _ in range(4))

        # The text as one chunk takes one pass of the tokenizer more than it takes with the estimate.
        whole = "/chunk?name=text.txt&maxTokens=1000000"
        one_pass = best(whole, text) - best(f"{whole}&tokenizer=estimate", text)
        chunk, convert = best("/chunk", body), best("/convert", body)
        print(f"docx, 2,000 sections, ms CPU: /chunk {chunk:.0f}, /convert {convert:.0f}, tokenizer {one_pass:.0f}")


def code_graph(binary: Path) -> None:
    tree = made(workloads.source_tree, 1_000_000)
    with Service(binary, "--root", str(tree)) as service:
        seconds = []
        for _ in range(2):
            started = time.perf_counter()
            service.client().read("/code/query?path=.&command=analyze.callers&value=f0_0")
            seconds.append(time.perf_counter() - started)
        print(
            f"/code/query, 1,000,000 lines: first {1000 * seconds[0]:.0f} ms, again {1000 * seconds[1]:.0f} ms, "
            f"peak {service.megabytes('VmHWM'):.0f} MB"
        )


def main() -> None:
    binary = argument_parser(__doc__).parse_args().binary
    for measure in (at_rest, under_load, large_files, chunking, code_graph):
        measure(binary)


if __name__ == "__main__":
    main()
