"""A design for the iCEstick that misses its clock, as Amaranth builds it.

    python popcount.py                                         # fails
    NEXTPNR_ICE40=reflop-nextpnr-ice40 python popcount.py      # meets it

It lights a LED while most of the last 32 bits on the serial line were ones.
"""

from amaranth import Cat, ClockDomain, ClockSignal, Elaboratable, Instance, Module, Signal
from amaranth.lib import io
from amaranth_boards.icestick import ICEStickPlatform


class Popcount(Elaboratable):
    def elaborate(self, platform):
        m = Module()
        m.submodules.clk12 = clk12 = io.Buffer("i", platform.request("clk12", dir="-"))
        m.submodules.rx = rx = io.Buffer("i", platform.request("uart", dir="-").rx)
        m.submodules.led = led = io.Buffer("o", platform.request("led", dir="-"))

        # 12 MHz × 80 / 8 = 120 MHz. nextpnr derives that target from the board's clock.
        m.domains.sync = ClockDomain(reset_less=True)
        m.submodules.pll = Instance(
            "SB_PLL40_CORE",
            p_FEEDBACK_PATH="SIMPLE",
            p_DIVR=0,
            p_DIVF=79,
            p_DIVQ=3,
            p_FILTER_RANGE=1,
            i_REFERENCECLK=clk12.i,
            i_RESETB=1,
            o_PLLOUTGLOBAL=ClockSignal(),
        )

        window = Signal(32)
        ones = Signal(range(33))
        most = Signal()
        m.d.sync += [
            window.eq(Cat(rx.i, window)),
            ones.eq(sum(window)),  # This stage does all the work.
            most.eq(ones > 16),
            led.o.eq(most),
        ]
        return m


if __name__ == "__main__":
    ICEStickPlatform().build(Popcount())
