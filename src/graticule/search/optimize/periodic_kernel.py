"""Choose the periodic column that best completes a design, compiled."""

import numpy as np
from numpy.typing import NDArray

from graticule.core.values import Integers
from graticule.runtime.compiled import compiled_with

Singles = NDArray[np.float32]


@compiled_with(fastmath=True, _nrt=False, no_cfunc_wrapper=True)
def best_column(
    columns: Singles, chosen: Integers, replaced: int, lagged: Singles, partial: Singles, bar: float
) -> tuple[float, int]:
    """Put in ``chosen[replaced]`` the row of ``columns`` that gives the largest distance.

    The design's first column is 0, 1, 2 and so on, and the others are the ``chosen`` rows. So each
    run is compared only with the next few, whose squared gaps in the first column are ``lagged``.
    ``partial`` is scratch: it keeps a row for each of the first runs, and the rest share its last.

    Nothing changes unless the smallest squared distance passes ``bar``. Return the greater of the
    two, and how many runs were looked at. Most candidates fail at their first or second run.
    """
    last_run, shared = columns.shape[1] - len(lagged) - 1, len(partial) - 1
    kept = looked = 0
    for candidate in range(len(columns)):
        least, run = lagged[-1], 0
        while least > bar and run < last_run:
            row = run if run < shared else shared
            if row == kept:
                for lag in range(len(lagged)):
                    partial[row, lag] = lagged[lag]
                for at in range(len(chosen)):
                    if at != replaced:
                        here, later = columns[chosen[at], run], columns[chosen[at], run + 1 :]
                        for lag in range(len(lagged)):
                            partial[row, lag] += (later[lag] - here) * (later[lag] - here)
                kept += row < shared
                looked += len(chosen)
            here, later = columns[candidate, run], columns[candidate, run + 1 :]
            for lag in range(len(lagged)):
                squared = partial[row, lag] + (later[lag] - here) * (later[lag] - here)
                least = squared if squared < least else least
            run += 1
        looked += run
        if least > bar:
            bar, chosen[replaced] = least, candidate
    return bar, looked
