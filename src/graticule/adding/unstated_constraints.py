"""Noticing a constraint that the old runs meet, but that the new runs were not given."""

import warnings
from contextlib import suppress

from graticule.core.errors import TooLarge
from graticule.factors.plan import Plan


def warn_of_unstated_constraints(plan: Plan) -> None:
    """Warn of each set of factors that vary together in the runs, if no constraint names them."""
    if plan.design.uniform:  # Each run could be anywhere, so any pattern in them is by chance.
        return
    from graticule.analysis.dependence import ties_in
    from graticule.analysis.experiment import experiment_of

    with suppress(TooLarge):
        for tie in ties_in(experiment_of(plan)):
            if any(plan.factors[at].name not in plan.constrained for at in tie.columns):
                warnings.warn(
                    f"the old runs show {tie.reasons[-1]}, but the new runs do not keep it. If "
                    "that is from a constraint, add them again with it: give a factor "
                    "constraints=[...], or use --constraint on the command line. Only a saved "
                    "plan, or a workbook that still has its second sheet, remembers one.",
                    stacklevel=3,
                )
