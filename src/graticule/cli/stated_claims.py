"""Claims that are stated in options, and checking a file against them."""

from collections.abc import Iterator, Sequence

import attrs

from graticule.algebra.consequences import named
from graticule.checking.coding import per_column
from graticule.checking.report import Report
from graticule.checking.runs import names_of
from graticule.checking.verifier import verify
from graticule.cli.console import say
from graticule.core.claims import Claim, Latin, Strength
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.net_property import NetProperty, exponent
from graticule.core.scopes import ROUND, Each
from graticule.core.wording import ColumnNames, columns_in_words, listed
from graticule.files.reading.tables import Table
from graticule.files.saved.json_format import Saved, audit


@attrs.frozen
class Stated:
    """``--latin``, ``--strength`` with ``--levels``, and ``--t`` with ``--base``."""

    latin: bool
    strength: int | None
    levels: int | list[int | None] | None
    t: int | None
    base: int | None

    def __attrs_post_init__(self) -> None:
        if self.strength is not None and self.strength < 1:
            raise InvalidArgument("--strength must be at least 1: less claims nothing.")
        if self.levels is not None and self.strength is None:
            raise InvalidArgument("--levels needs --strength.")
        if isinstance(self.levels, int) and self.levels < 2:
            raise InvalidArgument("--levels must be at least 2: less claims nothing.")
        if (self.t is None) != (self.base is None):
            raise InvalidArgument("--t and --base go together.")

    def claims(
        self,
        own_levels: Sequence[int | None],
        latin_columns: Sequence[int],
        labelled: Sequence[Groups],
        names: ColumnNames,
        advice: str = "",
    ) -> Iterator[Claim]:
        """The claims, for a design with such columns and sets of runs.

        ``advice`` ends the refusal of a column that has no levels.
        """
        factors = len(own_levels)
        if self.latin:
            yield (latin := Latin(columns=named(latin_columns, factors)))
            yield from (Each(latin, groups) for groups in labelled)
        if self.strength is not None:
            asked = per_column(self.levels, factors)
            levels = [count or own or 0 for count, own in zip(asked, own_levels, strict=True)]
            if 0 in levels:
                name = columns_in_words([levels.index(0)], names)
                raise InvalidArgument(
                    f"{name} is continuous, so --strength needs --levels.{advice}"
                )
            if self.strength > factors:
                raise InvalidArgument(f"--strength must be at most the {factors} factors.")
            yield Strength(self.strength, levels)
        if self.t is not None and self.base is not None:
            net = NetProperty(self.t, self.base)
            depths = [count and exponent(count, net.base) for count in own_levels]
            yield (net := attrs.evolve(net, depths=depths))
            yield from (Each(net, groups) for groups in labelled if groups.name == "layer")


def reports_of(
    content: Saved | Sequence[Table], file: str, stated: Stated, budget: int | None, sample: int = 0
) -> list[Report]:
    """A report for each design in a file. None is empty: nothing to check is an error."""
    if not isinstance(content, Saved):
        return [_of_table(table, stated, budget, sample) for table in content]
    design = content.design
    subject = content.plan(design) if content.factors else design
    continuous = [at for at, count in enumerate(design.levels) if count is None]
    claims = list(
        stated.claims(
            design.levels, continuous or range(design.factors), design.groups, names_of(subject)
        )
    )
    if not claims and not design.claims:
        raise InvalidArgument(f"{file} claims nothing. State claims, as with --latin.")
    own = audit(content, file, budget, sample)
    if (
        content.factors
    ):  # The audit counted coordinates, and a plan's claims are about its real values.
        own = verify(subject, design.claims if own.failures else None, budget=budget, sample=sample)
    return [Report(own.findings + verify(subject, claims, budget=budget, sample=sample).findings)]


def _of_table(table: Table, stated: Stated, budget: int | None, sample: int) -> Report:
    levels = table._as_runs(stated.levels).levels
    advice = " If it is not a factor, leave it out with --ignore."
    claims = list(stated.claims(levels, table.latin_columns(), table.groups, table.names, advice))
    report = table.verify(claims or None, levels=stated.levels, budget=budget, sample=sample)
    if not claims:
        say("note: a table carries no claims, so these are the ones that its columns imply.")
        unsaid = (each.name for each in table.groups if each not in table._parts())
        if others := [repr(name) for name in unsaid if name != ROUND]:
            say(f"note: they say nothing of {listed(others)}. --latin checks every labelled set.")
    return report
