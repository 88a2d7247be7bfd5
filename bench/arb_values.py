"""Prints the reference values that the enclosures are tested against. It needs python-flint.

Each line has a formula and its value by Arb, to 320 significant digits.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

TINY, HUGE = Fraction(1, 10**50), Fraction(10**40)
ORDINARY = [Fraction(x) for x in ["1/3", "7/2", "22/7", "101/4"]] + [TINY, 1 + TINY, 1 - TINY]
SIGNED = [*ORDINARY, *(-x for x in ORDINARY)]
NEAR_POLES = [-3 + TINY, -3 - TINY, -170 + TINY, Fraction(-2001, 2)]
NEAR_ZEROS = [Fraction(355), Fraction(11), Fraction(428224593349304, 136308121570117)]


def hadamard(x: Any) -> Any:
    return ((1 - x / 2).digamma() - ((1 - x) / 2).digamma()) * (1 - x).rgamma() / 2


CASES: list[tuple[str, Callable[[Any], Any], list[Fraction]]] = [
    ("exp({})", arb.exp, [*SIGNED, Fraction(20000), Fraction(-20000)]),
    ("log({})", arb.log, [*ORDINARY, HUGE, 1 / HUGE]),
    ("sqrt({})", arb.sqrt, [*ORDINARY, 2 * HUGE]),
    ("sin({})", arb.sin, [*SIGNED, *NEAR_ZEROS, HUGE, -HUGE]),
    ("cos({})", arb.cos, [*SIGNED, *NEAR_ZEROS, HUGE]),
    ("tanh({})", arb.tanh, [*SIGNED, Fraction(300), -HUGE]),
    ("gamma({})", arb.gamma, [*SIGNED, *NEAR_POLES, Fraction(4001, 2)]),
    ("hadamard({})", hadamard, SIGNED),
    ("({})^(-5/3)", lambda x: x ** arb(fmpq(-5, 3)), [*ORDINARY, HUGE]),
    ("pi^({})", lambda x: arb.pi() ** x, SIGNED),
    ("gamma(sin({}) - 4)", lambda x: (x.sin() - 4).gamma(), SIGNED),
    ("log(1 + exp({})^2) - 1/4", lambda x: (1 + x.exp() ** 2).log() - arb(1) / 4, SIGNED),
]

if __name__ == "__main__":
    ctx.prec = 4000
    for formula, function, arguments in CASES:
        for x in arguments:
            value = function(arb(fmpq(x.numerator, x.denominator)))
            assert value.rel_accuracy_bits() > 1200, (formula, x)
            print(formula.format(x), value.str(320, radius=False), sep="\t")
