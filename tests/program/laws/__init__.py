"""Laws that need no reference solution, tried on problems that are drawn at random.

A law is a function of a Draw. It returns a figure, which must be at most 1. Any warning fails the draw too.
A new model or feature joins the laws by a row in tables.py. test_laws.py tries a few seeds, and scripts/laws
any number.
"""

from . import agreement, bounds, indifference, steady

LAWS = {law.__name__: law for family in (steady, indifference, bounds, agreement) for law in family.LAWS}
