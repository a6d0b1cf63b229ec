"""Prints Migen's round-robin arbiter for N clients, as a module `dut` with req and gnt."""

import sys

from migen import ClockDomain, Module, Signal
from migen.fhdl.verilog import convert
from migen.genlib.roundrobin import RoundRobin


def verilog(clients: int) -> str:
    top = Module()
    domain = ClockDomain("sys")
    domain.clk.name_override = "clk"
    domain.rst.name_override = "rst"
    top.clock_domains += domain
    arbiter = RoundRobin(clients)
    top.submodules += arbiter
    req = Signal(clients, name_override="req")
    gnt = Signal(clients, name_override="gnt")
    top.comb += arbiter.request.eq(req)
    # Migen gives the holder's number; the wrapper wants a bit for each client.
    top.comb += [gnt[client].eq(arbiter.grant == client) for client in range(clients)]
    return str(convert(top, {domain.clk, domain.rst, req, gnt}, name="dut"))


if __name__ == "__main__":
    print(verilog(int(sys.argv[1])))
