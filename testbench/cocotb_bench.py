"""A cocotb bench for any generated design. It learns the graph and the ports from the manifest.

    python testbench/cocotb_bench.py rtl_out/ring_5.json

Random clients ask, work and let go. In every cycle no two neighbours may be served, and in the
end everyone must have been served several times. Exits 1 if a check fails.
"""

import argparse
import json
import os
import random
import sys
import tempfile
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

MANIFEST_VARIABLE = "FORKLESS_MANIFEST"
LEAST_CYCLES = 1000
MEALS = 3


def bits(signal: Any) -> list[bool]:
    """A port's value, bit 0 first."""
    text = str(signal.value)
    assert set(text) <= {"0", "1"}, f"{signal._name} is {text}"
    return [digit == "1" for digit in reversed(text)]


def number(values: list[bool]) -> int:
    return sum(value << bit for bit, value in enumerate(values))


class Requesters:
    """The clients of an arbiter."""

    def __init__(self, dut: Any, count: int) -> None:
        self.dut = dut
        self.req = [False] * count
        dut.req.value = 0

    def served(self) -> list[bool]:
        gnt = bits(self.dut.gnt)
        assert number(gnt) & ~number(self.req) == 0, "a client is granted unasked"
        return gnt

    def act(self, served: list[bool]) -> None:
        for bit, has_grant in enumerate(served):
            if has_grant or not self.req[bit]:
                self.req[bit] ^= random.random() < 0.3
        self.dut.req.value = number(self.req)


class Diners:
    """The choices of the paper's philosophers, offered with gaps and back to back."""

    def __init__(self, dut: Any, count: int) -> None:
        self.dut = dut
        self.count = count
        dut.choice.value = 0
        dut.choice_valid.value = 0

    def served(self) -> list[bool]:
        return bits(self.dut.eating)

    def act(self, served: list[bool]) -> None:
        self.dut.choice.value = random.getrandbits(self.count)
        self.dut.choice_valid.value = int(random.random() < 0.8)


@cocotb.test()
async def neighbours_never_overlap_and_nobody_starves(dut: Any) -> None:
    manifest = json.loads(Path(os.environ[MANIFEST_VARIABLE]).read_text(encoding="utf-8"))
    names, options = manifest["nodes"], manifest["options"]
    bit_of = {name: bit for bit, name in enumerate(names)}
    clients = (Requesters if options["design"] == "arbiter" else Diners)(dut, len(names))

    reset, active = (dut.rst_n, 0) if options["reset"].endswith("low") else (dut.rst, 1)
    reset.value = active
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    await RisingEdge(dut.clk)
    await FallingEdge(dut.clk)
    reset.value = 1 - active

    meals = [0] * len(names)
    before = [False] * len(names)
    for cycle in range(LEAST_CYCLES + 200 * len(names)):
        served = clients.served()
        for j, k in manifest["edges"]:
            overlap = served[bit_of[j]] and served[bit_of[k]]
            assert not overlap, f"{j!r} and {k!r} overlap in cycle {cycle}"
        meals = [count + (now and not was) for count, now, was in zip(meals, served, before)]
        if cycle >= LEAST_CYCLES and min(meals) >= MEALS:
            return
        clients.act(served)
        before = served
        await FallingEdge(dut.clk)
    raise AssertionError(f"{names[meals.index(min(meals))]!r} starves")


def main() -> int:
    parser = argparse.ArgumentParser(description="Runs a generated design under cocotb.")
    parser.add_argument("manifest", type=Path, help="NAME.json")
    parser.add_argument("--verilog", type=Path, help="the design (default: NAME.v beside it)")
    parser.add_argument("--simulator", default="icarus")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    try:
        top = json.loads(arguments.manifest.read_text(encoding="utf-8"))["name"]
    except (OSError, ValueError, KeyError) as cause:
        parser.error(f"{arguments.manifest} is no manifest: {cause}")

    runner = get_runner(arguments.simulator)
    with tempfile.TemporaryDirectory() as folder:
        runner.build(
            sources=[arguments.verilog or arguments.manifest.with_suffix(".v")],
            hdl_toplevel=top,
            build_dir=folder,
            timescale=("1ns", "1ps"),
        )
        results = runner.test(
            test_module=Path(__file__).stem,
            hdl_toplevel=top,
            seed=arguments.seed,
            extra_env={MANIFEST_VARIABLE: str(arguments.manifest.resolve())},
        )
        tests, failures = get_results(results)
    return 0 if tests and not failures else 1


if __name__ == "__main__":
    sys.exit(main())
