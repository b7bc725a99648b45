"""Say how a design was built, and why its claims hold."""

import textwrap

from graticule.checking.runs import names_of
from graticule.core.design import Design
from graticule.core.real_units import PlanLike, design_of
from graticule.core.wording import ColumnNames, columns_in_words


class Explanation(str):
    """Text that shows as itself at the prompt."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def explain(design: Design | PlanLike) -> str:
    """How a design was built, and which theorem gives each of its claims.

    Each rule's name is that of its row in the manual's ledger, which lists the evidence for it.

    Parameters
    ----------
    design
        A design, or a plan, whose claims are then worded with its factors' names.

    Returns
    -------
    str
        The design's recipe, then each claim with its theorem, and whether the runs are uniform. At
        the prompt it shows without quotes.

    Raises
    ------
    InvalidArgument
        If ``design`` is neither a design nor a plan.

    See Also
    --------
    verify : Checks the same claims by counting.

    References
    ----------
    The manual, "Checking and finding by claims: Claims" (docs/verification.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.explain(gr.full_factorial(2, 3))
    OrthogonalArray: 9 runs x 2 factors
    Built by:
      full_factorial(factors=2, levels=3)
    Claims:
      full factorial on 3 levels
        ...[rule: full-factorial]...
    """
    names, design = names_of(design), design_of(design)
    lines = [f"{type(design).__name__}: {design._heading()}", "Built by:"]
    lines += [f"  {step}" for step in design.recipe]
    lines.append("Claims:" if design.guarantees else "Claims: none")
    for guarantee in design.guarantees:
        lines.append(f"  {guarantee.claim.describe(names)}")
        lines += textwrap.wrap(
            guarantee.rule.statement, 88, initial_indent="    ", subsequent_indent="    "
        )
        lines.append(f"    [rule: {guarantee.rule.name}]")
    if design.uniform:
        lines += textwrap.wrap(_uniformity(design, names), 88)
    return Explanation("\n".join(lines))


def _uniformity(design: Design, names: ColumnNames) -> str:
    discrete = [column for column, levels in enumerate(design.levels) if levels is not None]
    said = "The recipe makes each run uniform, so means over runs are unbiased."
    if discrete:
        where = f" in {columns_in_words(discrete, names)}" * (len(discrete) < design.factors)
        said = (
            f"The recipe makes each run uniform on its levels{where}, so means over runs are "
            "unbiased for the mean over those levels, though not for the mean over the whole cube."
        )
    for groups in design.groups:
        if groups.name in design.provenance.by_value:
            said += f" That need not hold of a single {groups.name}."
    return said
