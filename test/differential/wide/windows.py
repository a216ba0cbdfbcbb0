"""Generates window clauses, and the idioms for a row's place among others."""
from dataclasses import replace

from test.differential import conditions, flwor, queries, scalars, sequences
from test.differential.column_types import Family
from test.differential.marks import mark
from test.differential.scope import Scope, Tuples


def window(s: Scope) -> tuple[str, Scope]:
    name, source = s.name("$w"), sequences.tuples(s.deeper(), filtered=0.3)
    first, before, last, after = (s.name("$r") for _ in range(4))
    start, end, size = s.name("$at"), s.name("$at"), s.word("1 2 3")
    column = s.one_of(source.relation.columns).name
    inner = s.in_loop().with_row(before, source.relation).with_row(first, source.relation)
    starts = s.choose((3, lambda: "true()"), (2, lambda: f"{start} mod {size} = {s.word('0 1')}"),
                      (2, lambda: f"not({first}/{column} = {before}/{column})"),
                      (1, lambda: conditions.condition(inner.deeper())))
    clause = f"window {name} in {source.text}\n  start {first} at {start} previous {before} when {starts}\n"
    kind = s.word("tumbling tumbling sliding")
    if kind == "sliding" or s.chance(0.5):
        inner = inner.with_row(after, source.relation).with_row(last, source.relation).with_value(end, Family.NUMBER)
        ends = s.choose((3, lambda: f"{end} - {start} {s.word('= eq >=')} {size}"),
                        (2, lambda: f"{last}/{column} != {after}/{column}"),
                        (1, lambda: conditions.condition(inner.deeper())))
        clause += f"  {s.one_of(['', 'only '])}end {last} at {end} next {after} when {ends}\n"
    return f"for {kind} {clause}", inner.with_list(name, source.relation).with_value(start, Family.NUMBER)


def ordered_rows(s: Scope, source: Tuples) -> str:
    name = s.name("$r")
    ordering = flwor.order_by(s.in_loop().with_row(name, source.relation))
    return f"(for {name} in {source.text} {ordering}return {name})"


def among_others(s: Scope) -> str:
    """Each row with a running total, its rank, or a value of its neighbour."""
    source = sequences.tuples(s.deeper(), filtered=0.3)
    rows, row, at = s.name("$list"), s.name("$r"), s.name("$at")
    number, column = s.one_of(source.columns(Family.NUMBER)).name, s.one_of(source.relation.columns).name

    def figure() -> str:
        so_far = s.one_of([f"subsequence({rows}, 1, {at})", f"{rows}[position() <= {at}]", f"{rows}[position() < {at}]",
                           f"{rows}[position() = {at} - 1 to {at} + 1]", f"subsequence({rows}, {at})",
                           f"{rows}[{column} <= {row}/{column}]",
                           f"{rows}[{column} = {row}/{column}][{number} <= {row}/{number}]"])
        return s.choose(
            (4, lambda: f"{s.word('sum sum avg max count')}({so_far}/{number})"),
            (2, lambda: f"count({rows}[{column} {s.word('< > >=')} {row}/{column}]) + 1"),
            (1, lambda: f"count(distinct-values({rows}[{column} < {row}/{column}]/{column}))"),
            (2, lambda: f"{rows}[{at} {s.word('- - +')} {s.word('1 1 2')}]/{column}"),
            (1, lambda: f"{row}/{number} - {rows}[{at} - 1]/{number}"),
            (1, lambda: f"{row}/{s.word('preceding following')}-sibling::tuple[1]/{column}"),
        )

    inner = s.in_loop().with_row(row, source.relation).with_value(at, Family.NUMBER)
    figures = "".join(mark(f' {name}="{{{figure()}}}"') for name in "ab"[:s.one_of([1, 2])])
    return (f"(let {rows} := {ordered_rows(s, source) if s.chance(0.4) else source.text}\n"
            f"for {row} at {at} in {rows}\n{flwor.where(inner) if s.chance(0.2) else ''}"
            f'return <row at="{{{at}}}"{figures}/>)')


def grouped(s: Scope, source: Tuples) -> tuple[str, Scope]:
    row = s.name("$r")
    clause, inner = flwor.group_by(s.in_loop().with_row(row, source.relation), s)
    return f"for {row} in {source.text}\n{clause}{flwor.order_by(inner) if s.chance(0.5) else ''}", inner


def top_of_each_group(s: Scope) -> str:
    clauses, inner = grouped(s, sequences.tuples(s.deeper(), filtered=0.2))
    group, row, place, most = inner.lists[-1], s.name("$r"), s.name("$at"), s.word("1 2 3")
    ranked, ranking = ordered_rows(inner, group), inner.in_loop().with_row(row, group.relation)
    best = s.one_of([f"for {row} at {place} in {ranked}[position() <= {most}]\n",
                     f"for {row} at {place} in subsequence({ranked}, 1, {most})\n",
                     f"for {row} at {place} in {ranked}\nwhere {place} <= {most}\n"])
    result = queries.element(ranking.with_value(place, Family.NUMBER), 0)
    return s.one_of([f"({clauses}{best}return {result})",
                     f'({clauses}return <group key="{{{inner.values[-1][0]}}}">{{{best}return {result}}}</group>)'])


def groups_within_groups(s: Scope) -> str:
    outer_clauses, outer = grouped(s, sequences.tuples(s.deeper(), filtered=0.2))
    inner_clauses, inner = grouped(outer, outer.lists[-1])

    def figures(scope: Scope) -> str:
        own = replace(scope, lists=scope.lists[-1:])
        return f'key="{{{scope.values[-1][0]}}}"' + mark(f' n="{{{scalars.aggregate(own, Family.NUMBER)}}}"')

    return f"({outer_clauses}return <group {figures(outer)}>{{{inner_clauses}return <part {figures(inner)}/>}}</group>)"
