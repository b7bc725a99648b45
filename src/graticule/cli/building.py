"""``graticule build``: from its options to a written design."""

import re
import secrets
import sys
from pathlib import Path
from typing import Any

import attrs

import graticule as gr
from graticule.checking.coding import per_column
from graticule.cli.build_families import FAMILIES, Request, flag_of, strength_of
from graticule.cli.console import emit, progress_bar, say
from graticule.cli.options import columns_of, levels_of, order_of
from graticule.core.arguments import check_size, whole
from graticule.core.draws import as_draws, draw_key
from graticule.core.errors import InvalidArgument, Unavailable
from graticule.core.values import Floats
from graticule.core.wording import shape_in_words
from graticule.factors.confounding import correlation_remarks
from graticule.factors.constraints.conditions import all_constraints
from graticule.factors.kinds import MAX_VALUES, Categorical, Constant, Factor
from graticule.files.atomic import check_writable, write_atomically
from graticule.files.writing.run_sheet import as_responses
from graticule.files.writing.write import check_options, exported, format_for

_Factors = tuple[Factor, ...] | None


def run(
    *,
    family: str,
    factors: str | None,
    levels: str | None,
    constraints: list[str] | None,
    replicates: int | None,
    ends: bool,
    correlations: list[str] | None,
    responses: list[str] | None,
    seed: int | None,
    output: str | None,
    format: str | None,
    digits: int | None,
    force: bool,
    quiet: bool,
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
    **options: Any,
) -> None:
    """Build and write a design. Its output is checked before any search, so that none is wasted."""
    given = {
        name: value for name, value in options.items() if value is not None and value is not False
    }
    family = _checked(family.lower(), given)
    if "strength" in given:
        given["strength"] = strength_of(given["strength"], family)
    if replicates is not None:
        whole("--replicates", replicates, minimum=2)
        for name in given.keys() & {"extend", "no_scramble"}:
            raise InvalidArgument(
                f"--replicates are independent random designs, so cannot go with {flag_of(name)}."
            )
    output = None if output == "-" else output
    format = checked_output(output, format, force, [factors, given.get("extend")])
    count, table = factors_option(
        factors, {"encoding": encoding, "decimal": decimal, "sheet": sheet}
    )
    names = as_responses(responses or (), ["run", *(factor.name for factor in table or ())])
    check_options(format, digits, names)
    recorded = None
    if "extend" in given:
        given["extend"], table, recorded = _to_extend(given["extend"], count, table, levels)
        count = given["extend"].factors
    elif count is None:
        raise InvalidArgument(f"{family} needs --factors: a number, or a factor table.")
    constrained = _constrained(table, constraints or [], ends, "extend" in given)
    varying = [at for at in range(count) if not (table and isinstance(table[at], Constant))]
    if not varying:
        raise InvalidArgument("every factor is a constant, so there is nothing to design.")
    targets = _targets(correlations or [], count, table)
    all_levels = _levels(family, count, table, levels)
    is_random = family not in ("oa", "olhd") and ("no_scramble" not in given or "optimize" in given)
    is_random |= targets is not None or replicates is not None
    request = Request(
        family=family,
        levels=tuple(all_levels[at] for at in varying),
        unordered=tuple(
            at for at, own in enumerate(varying) if table and _is_unordered(table[own])
        ),
        seed=secrets.randbelow(10**9) if seed is None and is_random else seed,
        quiet=quiet,
        given=given,
    )
    # A constraint chooses those of the factors that it names.
    to_balance = {
        at: number
        for at, own in enumerate(varying)
        if (number := all_levels[own]) and own not in constrained
    }

    def made(request: Request) -> Any:
        result: gr.Design | gr.Plan
        result = design = _built(request, to_balance)
        if table and "extend" in given:
            result = gr.Plan(design, table, recorded=recorded)
        elif table:
            result = gr.assign(design, table, constraints=constraints or (), ends=ends)
        if targets is None:
            return result
        return gr.correlate(result, targets, rng=[request.seed or 0, 2])

    def copy(rng: Any) -> Any:
        return made(attrs.evolve(request, seed=draw_key(as_draws(rng))))

    result = (
        made(request) if replicates is None else gr.replicate(copy, replicates, rng=request.seed)
    )
    content, notes = exported(result, format, digits, names)
    again = None if request.seed == seed else f"--seed {request.seed} builds it again."
    deliver(result, content, notes, output, force=force, quiet=quiet, again=again)


def deliver(
    result: gr.Design | gr.Plan,
    content: bytes,
    notes: list[str],
    output: str | None,
    *,
    force: bool,
    quiet: bool,
    again: str | None,
) -> None:
    """Write an export, and tell the user its claims, how to make it ``again``, and any notes."""
    if output is None:
        emit(content)
    else:
        write_atomically(output, content, overwrite=force)
    if not quiet:
        say(repr(result) if isinstance(result, gr.Plan) else summary(result))
        if again:
            say(again)
    for note in notes:
        say(f"note: {note}")


def _checked(family: str, given: dict[str, Any]) -> str:
    if family not in FAMILIES:
        raise InvalidArgument(f"FAMILY must be one of {', '.join(FAMILIES)}; not {family!r:.40}.")
    allowed = ("runs", *FAMILIES[family].options)
    for name in given:
        if name not in allowed:
            raise InvalidArgument(
                f"{flag_of(name)} does not apply to {family}, which takes "
                f"{', '.join(map(flag_of, allowed))}."
            )
    if family != "nolh" and "budget" in given and "optimize" not in given:
        raise InvalidArgument("--budget is the length of a search, so it needs --optimize.")
    if family != "nolh" and "order" in given and given.get("optimize") != "correlation":
        raise InvalidArgument("--order needs --optimize correlation.")
    return family


def checked_output(
    output: str | None, asked: str | None, force: bool, inputs: list[str | None]
) -> str:
    """The format to write in, once it is known that the output can be written."""
    format = format_for(output, asked)
    if output is not None:
        check_writable(output, overwrite=force)
        for source in inputs:
            if source and Path(source).resolve() == Path(output).resolve():
                raise InvalidArgument(
                    f"{output} is an input of this command. Write to another file."
                )
    elif format == "xlsx" and sys.stdout is not None and sys.stdout.isatty():
        raise InvalidArgument("a workbook cannot be shown on a terminal. Give -o FILE.")
    return format


def factors_option(text: str | None, reading: dict[str, str | None]) -> tuple[int | None, _Factors]:
    """``--factors`` as a count and, unless it is only that, a table."""
    if text is not None and not re.fullmatch(r"\s*[+-]?\d{1,100}\s*", text):
        table = gr.read_factors(text, **reading)
        return len(table), table
    for name in filter(reading.get, reading):
        raise InvalidArgument(f"{flag_of(name)} is for reading a factor table, and there is none.")
    if text is None:
        return None, None
    check_size(1, count := whole("--factors", int(text)))
    return count, None


def _constrained(table: _Factors, texts: list[str], ends: bool, extending: bool) -> set[int]:
    """The factors that constraints name. An empty region is refused before anything is built."""
    if table is None:
        if texts or ends:
            option = "--constraint" if texts else "--ends"
            raise InvalidArgument(f"{option} applies to real values, so it needs a factor table.")
        return set()
    constraints = all_constraints(table, texts)
    if extending and (constraints or ends):
        raise InvalidArgument(
            "--extend fills the cells that a Latin hypercube leaves, so it cannot follow "
            f"{'constraints' if constraints else '--ends'}. graticule add takes any plan."
        )
    if not constraints:
        return set()
    from graticule.factors.constraints.region import Region

    region = Region(table, constraints)
    region.draw(1, 0)
    return region.columns


def _targets(texts: list[str], count: int, table: _Factors) -> Floats | None:
    """``--correlate`` as a matrix, which is checked before anything is built."""
    if not texts:
        return None
    from graticule.search.correlate.targets import as_correlation_matrix

    names = [factor.name for factor in table] if table else [f"x{at}" for at in range(count)]
    pairs: dict[tuple[int | str, int | str], float] = {}
    for text in texts:
        listed, _, number = text.rpartition("=")
        try:
            first, second = (
                int(name) if name not in names and name.isdecimal() else name
                for name in columns_of([listed]) or ()
            )
            value = float(number)
        except ValueError:
            raise InvalidArgument(
                f"--correlate takes two factors and a number, as in a,b=0.7; not {text!r:.60}."
            ) from None
        if (first, second) in pairs and pairs[first, second] != value:
            raise InvalidArgument(f"{first} and {second} are given two correlations.")
        pairs[first, second] = value
    return as_correlation_matrix(pairs, names)


def _to_extend(
    path: str, count: int | None, table: _Factors, levels: str | None
) -> tuple[gr.Design, _Factors, Floats | None]:
    from graticule.cli.sources import design_in

    design, table, recorded = design_in(path, table)
    if count not in (None, design.factors):
        raise InvalidArgument(f"{path} has {design.factors} factors, not {count}.")
    if levels or any(factor.levels for factor in table or ()):
        raise InvalidArgument("--extend takes continuous factors only. graticule add takes any.")
    return design, table, recorded


def _levels(family: str, count: int, table: _Factors, text: str | None) -> tuple[int | None, ...]:
    asked = per_column(levels_of(text), count)
    if max(levels or 0 for levels in asked) > MAX_VALUES:
        raise InvalidArgument("--levels must be at most 2^32.")
    if table is None:
        return tuple(asked)
    if text is not None and family != "oa":
        raise InvalidArgument("--levels does not go with a factor table: list the levels there.")
    for factor, levels in zip(table, asked, strict=True):
        if text and "," in text and factor.levels and levels not in (None, factor.levels):
            raise InvalidArgument(f"{factor.name!r} has {factor.levels} levels, not {levels}.")
    return tuple(factor.levels or levels for factor, levels in zip(table, asked, strict=True))


def _is_unordered(factor: Factor) -> bool:
    return isinstance(factor, Categorical) and any(isinstance(v, str) for v in factor.values)


def _built(request: Request, to_balance: dict[int, int]) -> gr.Design:
    given = request.given
    try:
        design = FAMILIES[request.family].build(request)
    except Unavailable as error:
        raise InvalidArgument(with_flags(error)) from None
    if given.get("runs", design.runs) != design.runs:
        raise InvalidArgument(
            f"--runs is {given['runs']}, but the other options make {design.runs}."
        )
    if "centered" in given and request.family != "nolh":
        design = gr.center(design)
    if to_balance:
        from graticule.factors.balancing import balanced

        design = balanced(design, to_balance)
    if "optimize" in given:
        options = request.passed("budget") | {"order": order_of(given.get("order", "1"))}
        with progress_bar("optimising", quiet=request.quiet) as progress:
            seed = [request.seed or 0, 1]
            design = gr.optimize(design, given["optimize"], progress=progress, rng=seed, **options)
    return design


def with_flags(error: Unavailable) -> str:
    """An error's message, with the requests that it offers written as options."""

    def typed(name: str, value: object) -> str:
        if value is None:
            return f"leaving out {flag_of(name)}"
        if isinstance(value, list | tuple):
            return f"{flag_of(name)} {','.join(map(str, value))}"
        return f"{flag_of('runs' if name == 'sizes' else name)} {value}"

    offers = [" ".join(typed(*pair) for pair in change.items()) for change in error.nearest]
    reason = str(error).rpartition(" Try ")[0]
    return f"{reason} Try {' or '.join(offers)}." if offers else str(error)


def summary(design: Any) -> str:
    """A design's type, size and claims."""
    claims = [f"  {claim}" for claim in design.claims]
    names = {column: f"x{column}" for column in range(design.factors)}
    claims += [f"  ({remark})" for remark in correlation_remarks(design, names)]
    if "batch" in design.labels() and design.source and isinstance(design, gr.SequentialLHD):
        latin, orthogonal = design.next_latin, design.next_orthogonal
        claims += [f"It is next Latin at {latin} runs, and of strength 2 at {orthogonal}."]
    return "\n".join(
        [f"{type(design).__name__}: {shape_in_words(design.runs, design.factors)}", *claims]
    )
