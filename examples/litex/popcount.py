"""A board design that misses its clock, as LiteX builds it.

    python popcount.py                                     # fails
    PATH="$(reflop stand-ins):$PATH" python popcount.py    # meets it

It lights a LED while most of the last 32 bits on the serial line were ones.
"""

from litex.build.generic_platform import Pins
from litex.build.lattice import LatticeiCE40Platform
from migen import Cat, Module, Signal


class Board(LatticeiCE40Platform):
    """An HX1K with an oscillator of 110 MHz."""

    default_clk_name = "clk"
    default_clk_period = 1e3 / 110

    def __init__(self):
        pins = [("clk", 0, Pins("21")), ("rx", 0, Pins("9")), ("led", 0, Pins("99"))]
        super().__init__("ice40-hx1k-tq144", pins, toolchain="icestorm")


class Popcount(Module):
    def __init__(self, board):
        window = Signal(32, reset_less=True)
        ones = Signal(max=33, reset_less=True)
        most = Signal(reset_less=True)
        self.sync += [
            window.eq(Cat(board.request("rx"), window)),
            ones.eq(sum(window[bit] for bit in range(32))),  # This stage does all the work.
            most.eq(ones > 16),
            board.request("led").eq(most),
        ]


if __name__ == "__main__":
    board = Board()
    # Without timingstrict LiteX lets a missed clock pass. The stand-in closes it either way.
    board.build(Popcount(board), timingstrict=True)
