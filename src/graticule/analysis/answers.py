"""From runs and their responses to answers: the mean, the effects, and which factors matter."""

import numpy as np

from graticule.analysis.dependence import ties_in
from graticule.analysis.emulation import EmulatorChoice, check_emulator, threads_for
from graticule.analysis.experiment import Responses, check_responses, experiment_of, responses_of
from graticule.analysis.findings import Analysis, ResponseAnalysis
from graticule.analysis.judging import effects_of, mean_of, shares_of
from graticule.analysis.standard_errors import as_confidence
from graticule.checking.metrics.model_terms import Order, as_order
from graticule.checking.runs import Checkable, TableLike
from graticule.core.errors import MissingExtra


def analyze(
    design_or_plan: Checkable | TableLike,
    responses: Responses,
    *,
    order: Order | None = None,
    emulator: EmulatorChoice = "gp",
    confidence: float = 0.95,
) -> Analysis:
    """Find each response's mean, its factors' effects, and their shares of its variance.

    The same runs and responses always give the same answers. Whatever is missing from them or in
    doubt is said in each response's ``notes``.

    Parameters
    ----------
    design_or_plan
        The runs: a plan, a study, a design, a table from `read`, or an array or data frame of your
        own. A design's factors are named x0, x1 and so on.
    responses
        A dictionary or data frame with a value of each response for each run, or just the values
        of one. For a table they may be the headings of its columns. NaN and None are missing.
    order
        The polynomial for the effects: 1 for main effects, "quadratic" for their squares too, or 2
        for two-factor effects as well. By default it is the largest that passes two tests. It
        leaves a fifth of the runs as residual degrees of freedom. And it predicts held-out runs as
        well as the smaller ones do, or at most doubles the variance of the main effects.
    emulator
        The model from which the Sobol sensitivity indices are computed: "gp" for the Gaussian
        process that studies use, which needs the ``study`` extra, or any regressor with ``fit`` and
        ``predict``. None gives no indices.
    confidence
        The confidence level of the interval for each mean.

    Returns
    -------
    Analysis
        A `ResponseAnalysis` for each response, by name. One that was given no name is "response".

    Raises
    ------
    InvalidArgument
        If a response lacks an entry for some run, or no run has any response.
    TooLarge
        If the polynomial would have over 4,096 terms, or over 2^25 terms times runs.

    See Also
    --------
    replicate : Makes a design whose mean has a standard error.
    nolh : Makes a design whose second-order effects are nearly uncorrelated.
    graticule.plot.effects : Draws the result.

    Notes
    -----
    **Effects.** Terms are added in groups: main effects, squares, two-factor effects, and last the
    two-factor effects of categories with three levels or more. With more terms than runs no effect
    is given, since any choice among the terms would be arbitrary.

    **Indices.** They divide the variance of the emulator, without noise, as each factor ranges over
    its own scale or distribution. `scipy.stats.sobol_indices` gets its predictions at 8,192
    scrambled Sobol points for each index. The Gaussian process is tuned with a penalty of one over
    each length scale, so that it does not explain noise by idle factors. It is tuned on at most 400
    runs and fitted to at most 2,000, chosen at random. It needs 6 runs, and two more than there are
    factors, counting each level of a category.

    ``emulator_fit`` is from 10 folds (5 above 100 runs), each predicted by an emulator that was
    tuned and fitted without it. Repeats of a run share a fold, unless every combination of levels
    was run.

    **Tied factors.** Besides those that a constraint names, factors count as tied if one is never
    above another, one follows linearly from others, or their rank correlation is above 0.15 and
    significant at the 1% level. After `correlate`, being above 0.15 is enough. The values of tied
    factors are taken from the runs themselves.

    References
    ----------
    Sobol, I. M. (2001). Global sensitivity indices for nonlinear mathematical models and their
    Monte Carlo estimates. Mathematics and Computers in Simulation 55, 271-280. The sensitivity
    indices.

    Sacks, J., Welch, W. J., Mitchell, T. J. and Wynn, H. P. (1989). Design and analysis of computer
    experiments. Statistical Science 4, 409-423. The Gaussian process.

    The manual, "Analysing results" (docs/analysis.md).

    Examples
    --------
    >>> import graticule as gr
    >>> factors = [gr.Continuous("heat", 100, 200), gr.Continuous("time", 1, 3)]
    >>> plan = gr.assign(gr.latin_hypercube(20, 2, rng=1), factors)
    >>> runs = plan.columns()
    >>> found = gr.analyze(plan, {"yield": runs["heat"] / 25 + runs["time"]})["yield"]
    >>> round(found.effects["heat"], 6), round(found.effects["time"], 6)
    (4.0, 2.0)
    >>> round(found.total["heat"], 2), round(found.total["time"], 2), found.trusted
    (0.8, 0.2, True)
    """
    import scipy.linalg  # noqa: F401  It has a BLAS of its own, which must be loaded to be held.

    order, confidence = None if order is None else as_order(order), as_confidence(confidence)
    named = responses_of(design_or_plan, responses)
    experiment = experiment_of(design_or_plan, named)
    check_responses(named, len(experiment.points))
    notes = [experiment.assumption] * bool(experiment.assumption)
    try:
        check_emulator(emulator)
    except MissingExtra as error:
        emulator, notes = None, [*notes, f"There are no indices, because {error}"]

    found = {}
    with threads_for(emulator):
        ties = [] if emulator is None else ties_in(experiment)
        for name, values in named.items():
            mean = mean_of(experiment, values, confidence)
            effects = effects_of(experiment, values, order)
            shares = shares_of(experiment, values, ties, emulator)
            missing = int(np.isnan(values).sum())
            found[name] = ResponseAnalysis(
                name=name,
                runs=values.size - missing,
                missing=missing,
                mean=mean.value,
                standard_error=mean.standard_error,
                interval=mean.interval,
                confidence=confidence,
                effects=effects.by_factor,
                terms={term.name: term for term in effects.terms},
                effects_fit=effects.fit,
                first_order=shares.first_order,
                total=shares.total,
                together=shares.together,
                emulator_fit=shares.fit,
                trusted=shares.trusted,
                notes=(*notes, *shares.notes, *effects.notes, *mean.notes),
            )
    return Analysis(found)
