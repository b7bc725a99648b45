"""``graticule verify``."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

import graticule as gr
from graticule.cli import BAD_INPUT, CLAIM_FAILED, options
from graticule.cli.console import emit, say
from graticule.cli.options import budget_of, flag, levels_of, option

if TYPE_CHECKING:
    from graticule.cli.feasibility import Outcome


def verify(
    file: options.File,
    factors: options.FactorTable = None,
    latin: Annotated[bool, flag("--latin", "Claim: Latin, as is each labelled set.")] = False,
    strength: Annotated[int | None, option("T", "Claim: this strength.")] = None,
    levels: Annotated[str | None, option("N[,N..]", "The levels for --strength.")] = None,
    t: Annotated[
        int | None, option("T", "Claim: a net with this t, as is each layer.", "--t", "-t")
    ] = None,
    base: Annotated[int | None, option("B", "The base for --t.")] = None,
    constraints: options.Constraints = None,
    budget: options.Budget = None,
    sample: Annotated[int, option("N", "Random grids to try for a claim past the budget.")] = 0,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.SheetName = None,
    header: options.Header = None,
    columns: options.Columns = None,
    ignore: options.Ignore = None,
    labels: options.Labels = None,
) -> None:
    """Check claims by counting. Exit 0: they hold; 1: one fails; 2: bad input, or undecided.

    A saved design (.json) carries its claims. For a table they are those in the options or,
    without any, those that its run id and label columns imply. Constraints are checked too.

    \b
    Examples:
      graticule verify design.json
      graticule verify plan.csv --factors factors.csv
      graticule verify array.txt --strength 2
    """  # noqa: D301
    from graticule.cli.feasibility import Outcome, claims_nothing, constrained, outcomes
    from graticule.cli.sources import content_of, factor_table, reading_of
    from graticule.cli.stated_claims import Stated, reports_of
    from graticule.core.arguments import whole

    stated = Stated(latin, strength, levels_of(levels), t, base)
    reading = reading_of(
        columns, ignore, labels, encoding=encoding, decimal=decimal, sheet=sheet, header=header
    )
    content = content_of(file, factor_table(factors, reading), reading)
    content = constrained(content, constraints or ())
    checked = list(outcomes(content, constraints or ()))
    if not (latin or strength or base) and claims_nothing(content):
        reports = []
        checked.append(Outcome("each value is one of its factor's", "verified", "no claim applies"))
    else:
        sample = whole("--sample", sample, 0)
        reports = reports_of(content, file, stated, budget_of(budget), sample)
    remarks = [
        remark
        for table, report in zip(content, reports, strict=False)
        if isinstance(table, gr.Table)
        for remark in map(table.rounding, report.failures)
        if remark
    ]
    _show(reports, checked, remarks, as_json)
    if any(report.failures for report in reports) or any(e.status == "failed" for e in checked):
        raise typer.Exit(CLAIM_FAILED)
    if any(each.status == "unknown" for report in reports for each in report.findings):
        say("error: not verified, since the file alone cannot settle it. Give its --factors.")
        raise typer.Exit(BAD_INPUT)
    if not all(reports):
        say("error: not verified, since some claims are past the budget. --budget none counts all.")
        raise typer.Exit(BAD_INPUT)


def _show(
    reports: "list[gr.Report]", checked: "list[Outcome]", remarks: list[str], as_json: bool
) -> None:
    remarks = list(dict.fromkeys(remarks))
    if as_json:
        findings = [
            {
                "array": number,
                "claim": each.statement,
                "status": each.status,
                "detail": each.detail,
            }
            for number, report in enumerate(reports, 1)
            for each in report.findings
        ]
        notes = [*dict.fromkeys(note for report in reports for note in report.notes), *remarks]
        findings += [{"array": 1} | each._asdict() for each in checked]
        ok = all(each["status"] == "verified" for each in findings)
        emit(json.dumps({"ok": ok, "claims": findings, "notes": notes}, indent=2) + "\n")
        return
    for number, report in enumerate(reports, 1):
        emit(f"array {number} of {len(reports)}\n" * (len(reports) > 1) + f"{report}\n")
    for claim, status, detail in checked:
        emit(f"{status:<9} {claim} [{detail}]\n")
    for remark in remarks:
        say(f"note: {remark}")
