"""Writes the Verilog of a LiteX system for the ECP5: a processor, memories, a UART, timers and a PLL."""
import random
import sys

from litex.build.generic_platform import IOStandard, Pins, Subsignal
from litex.build.lattice import LatticeECP5Platform
from litex.soc.cores.clock import ECP5PLL
from litex.soc.cores.gpio import GPIOOut
from litex.soc.integration.soc_core import SoCCore
from migen import ClockDomain

directory, cpu, variant = sys.argv[1:]
LEVEL = IOStandard("LVCMOS33")
platform = LatticeECP5Platform(
    "LFE5U-25F-6BG381C",
    [
        ("clk25", 0, Pins("G2"), LEVEL),
        ("serial", 0, Subsignal("tx", Pins("L4")), Subsignal("rx", Pins("M1")), LEVEL),
        ("leds", 0, Pins("B2 C2 C1 D2 D1 E2 E1 H3"), LEVEL),
    ],
    toolchain="trellis",
)
random.seed(1)
soc = SoCCore(
    platform,
    clk_freq=50e6,
    cpu_type=cpu,
    cpu_variant=variant,
    integrated_rom_size=0x2000,
    integrated_rom_init=[random.getrandbits(32) for _ in range(0x800)],
    integrated_sram_size=0x2000,
)
soc.cd_sys = ClockDomain("sys")
soc.pll = ECP5PLL()
clock = platform.request("clk25")
soc.pll.register_clkin(clock, 25e6)
soc.pll.create_clkout(soc.cd_sys, 50e6)
platform.add_period_constraint(clock, 40)
soc.leds = GPIOOut(platform.request("leds"))
soc.finalize()
platform.build(soc, build_dir=directory, build_name="top", run=False)
