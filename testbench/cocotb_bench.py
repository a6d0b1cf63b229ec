"""A cocotb bench for any generated design. It learns the graph and the ports from the manifest.

    python testbench/cocotb_bench.py rtl_out/ring_5.json

Random clients ask, work and let go. In every cycle no two rivals may be served, and in the
end everyone must have been served several times. Exits 1 if a check fails.
"""

import argparse
import json
import os
import random
import sys
import tempfile
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, ReadOnly, RisingEdge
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


class Clients(ABC):
    """The clients of one set of ports."""

    def __init__(self, dut: Any, manifest: dict[str, Any]) -> None:
        self.dut = dut
        self.names: list[str] = manifest["nodes"]

    @abstractmethod
    def drive(self) -> None:
        """Sets the inputs of this cycle."""

    @abstractmethod
    def served(self) -> list[bool]:
        """Reads who is served, once the outputs of this cycle have settled."""


class Diners(Clients):
    """The choices of the paper's philosophers, offered with gaps and back to back."""

    def drive(self) -> None:
        self.dut.choice.value = random.getrandbits(len(self.names))
        self.dut.choice_valid.value = int(random.random() < 0.8)

    def served(self) -> list[bool]:
        return bits(self.dut.eating)


class Requesters(Clients):
    """The clients of an arbiter whose grant comes a cycle after the request."""

    def __init__(self, dut: Any, manifest: dict[str, Any]) -> None:
        super().__init__(dut, manifest)
        self.req = self.asked = self.gnt = [False] * len(self.names)

    def drive(self) -> None:
        self.asked = self.req
        self.req = [
            req != ((gnt or not req) and random.random() < 0.3)
            for req, gnt in zip(self.req, self.gnt)
        ]
        self.dut.req.value = number(self.req)

    def served(self) -> list[bool]:
        self.gnt = bits(self.dut.gnt)
        assert number(self.gnt) & ~number(self.asked) == 0, "a client is granted unasked"
        return self.gnt


class Streams(Clients):
    """The clients of the stream handshake: jobs back to back, each with its own pick."""

    def __init__(self, dut: Any, manifest: dict[str, Any]) -> None:
        super().__init__(dut, manifest)
        self.resources: list[str] = manifest.get("resources", [])
        self.clients: list[dict[str, Any]] = manifest.get("clients", [{}] * len(self.names))
        # Each client's job, as its field of `pick`; None while it is idle.
        self.jobs: list[int | None] = [None] * len(self.names)
        self.done = [False] * len(self.names)

    def drive(self) -> None:
        pick = 0
        for bit, client in enumerate(self.clients):
            if self.jobs[bit] is None and random.random() < 0.5:
                self.jobs[bit] = random.getrandbits(client.get("pick_width", 0))
            pick |= (self.jobs[bit] or 0) << client.get("pick_offset", 0)
        self.done = [random.random() < 0.4 for _ in self.names]
        self.dut.req.value = number([job is not None for job in self.jobs])
        self.dut.done.value = number(self.done)
        if self.resources:
            self.dut.pick.value = pick

    def served(self) -> list[bool]:
        gnt = bits(self.dut.gnt)
        holders = [bit for bit, has_grant in enumerate(gnt) if has_grant]
        assert all(self.jobs[bit] is not None for bit in holders), "a client is granted unasked"
        if self.resources:
            self.check_resources(holders)
        for bit in holders:
            if self.done[bit]:
                self.jobs[bit] = None
        return gnt

    def writes(self, bit: int) -> list[str]:
        """The resources of `owner` that a client's job writes."""
        client, field = self.clients[bit], self.jobs[bit] or 0
        one = client.get("picks_one", [])[field : field + 1]
        some = [name for at, name in enumerate(client.get("picks_any", [])) if field >> at & 1]
        return [*one, *some, *client.get("writes", [])]

    def check_resources(self, holders: list[int]) -> None:
        owner = bits(self.dut.owner)
        count = len(self.names)
        for index, name in enumerate(self.resources):
            writers = [bit for bit in holders if name in self.writes(bit)]
            readers = [bit for bit in holders if name in self.clients[bit].get("reads", [])]
            users = [self.names[bit] for bit in sorted({*writers, *readers})]
            assert not writers or len(users) == 1, f"{users} overlap on {name!r}"
            owners = [bit for bit in range(count) if owner[index * count + bit]]
            assert owners == writers, f"owner is wrong for {name!r}"


def clients_of(dut: Any, manifest: dict[str, Any]) -> Clients:
    ports = {port["name"] for port in manifest["ports"]}
    kind = Diners if "choice" in ports else Streams if "done" in ports else Requesters
    return kind(dut, manifest)


@cocotb.test()
async def neighbours_never_overlap_and_nobody_starves(dut: Any) -> None:
    manifest = json.loads(Path(os.environ[MANIFEST_VARIABLE]).read_text(encoding="utf-8"))
    names, options = manifest["nodes"], manifest["options"]
    bit_of = {name: bit for bit, name in enumerate(names)}
    conflicts = manifest.get("fixed_edges", manifest["edges"])
    clients = clients_of(dut, manifest)

    for port in manifest["ports"]:
        if port["direction"] == "input":
            getattr(dut, port["name"]).value = 0
    reset, active = (dut.rst_n, 0) if options["reset"].endswith("low") else (dut.rst, 1)
    reset.value = active
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    await RisingEdge(dut.clk)
    await FallingEdge(dut.clk)
    reset.value = 1 - active

    meals = [0] * len(names)
    before = [False] * len(names)
    for cycle in range(LEAST_CYCLES + 200 * len(names)):
        clients.drive()
        await ReadOnly()
        served = clients.served()
        for j, k in conflicts:
            overlap = served[bit_of[j]] and served[bit_of[k]]
            assert not overlap, f"{j!r} and {k!r} overlap in cycle {cycle}"
        meals = [count + (now and not was) for count, now, was in zip(meals, served, before)]
        if cycle >= LEAST_CYCLES and min(meals) >= MEALS:
            return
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
