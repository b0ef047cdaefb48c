"""Builds docscope twice: once to count what its code does on generated files, and once optimised by those counts.

Needs `rustup component add llvm-tools` and the packages of writers.txt.
"""

import argparse
import os
import shutil
import signal
import subprocess
from collections.abc import Iterator
from pathlib import Path

import workloads
from service import PROJECT, SAMPLES, Service
from workloads import made

COUNTS = PROJECT / "target/guided"
# Code that no request here reaches is optimised for size, so each kind of work has a share.
ROUTES = ["/convert?to=markdown", "/convert?to=html", "/chunk?", "/structure?", "/doc/inspect?", "/sheet/inspect?"]
ROUTES += ["/sheet/export?to=csv", "/table/inspect?", "/search?q=ba", "/scan?", "/page/image?page=1"]
SMALL_FILE_ROUNDS = 10


def rustc_says(fact: str) -> str:
    return subprocess.check_output(["rustc", "--print", fact], cwd=PROJECT, text=True).strip()


def build(flag: str, *flags_of_binary: str) -> Path:
    """With a target named, the flag reaches every library of the program and no build script."""
    target = rustc_says("host-tuple")
    command = ["cargo", "rustc", "--release", "--locked", "--bin", "docscope", "--target", target]
    environment = os.environ | {"CARGO_ENCODED_RUSTFLAGS": flag, "CARGO_TARGET_DIR": str(PROJECT / "target")}
    subprocess.run([*command, "--", *flags_of_binary], cwd=PROJECT, env=environment, check=True)
    return PROJECT / "target" / target / "release/docscope"


def training_files(service: Service) -> Iterator[tuple[str, bytes]]:
    document, workbook = made(workloads.docx, 60), made(workloads.xlsx, 3000)
    others = {workloads.pptx: 20, workloads.odt: 40, workloads.pdf: 12, workloads.epub: 3, workloads.mbox: 40}
    for path in [document, workbook, *(made(write, size) for write, size in others.items())]:
        yield path.name, path.read_bytes()
    yield "rows.csv", service.client().read("/sheet/export?to=csv", workbook.read_bytes())
    yield "page.html", service.client().read("/convert?to=html&raw=true", document.read_bytes())
    small = [*SAMPLES.glob("*.*"), *(PROJECT / "tests/fixtures/files").iterdir()]
    for path in sorted(small):
        if path.suffix not in {".py", ".snap"} and "locked" not in path.name:
            yield from [(path.name, path.read_bytes())] * SMALL_FILE_ROUNDS


def train(binary: Path) -> None:
    tree = made(workloads.source_tree, 20_000)
    # A process writes its counts when it exits, and helper processes are killed.
    with Service(binary, "--isolate", "none", "--ocr", "never", "--root", str(tree)) as service:
        for name, content in training_files(service):
            # A route that is not for this kind of file refuses it.
            statuses = [service.client().post(f"{route}&name={name}", content)[0] for route in ROUTES]
            if 200 not in statuses:
                raise RuntimeError(f"no route read {name}: {statuses}")
        service.client().read("/code/query?path=.&command=analyze.callers&value=f0_0")
        service.process.send_signal(signal.SIGINT)
        service.process.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="where to put the binary")
    output = parser.parse_args().output
    tool = Path(rustc_says("target-libdir")).parent / "bin/llvm-profdata"
    if not tool.exists():
        parser.error("llvm-profdata is missing: run `rustup component add llvm-tools`")
    raw, merged = COUNTS / "raw", COUNTS / "merged.profdata"
    shutil.rmtree(raw, ignore_errors=True)
    # rustc 1.95 has crashed while it optimised a counting build as one unit, and this one need not be fast.
    train(build(f"-Cprofile-generate={raw}", "-Clto=thin", "-Copt-level=1"))
    subprocess.run([tool, "merge", "--output", merged, raw], check=True)
    shutil.copy(build(f"-Cprofile-use={merged}"), output)


if __name__ == "__main__":
    main()
