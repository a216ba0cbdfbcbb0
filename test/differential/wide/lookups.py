"""Generates subqueries in disguise: lookups by key, chains of lets, maps, function items and sequence arguments."""
from test.differential import conditions, flwor, scalars, sequences
from test.differential.column_types import Family
from test.differential.marks import mark
from test.differential.schema import Relation
from test.differential.scope import Scope, Tuples


def has_unique_first_column(relation: Relation) -> bool:
    return relation.can_be_referenced and not any("INHERITS" in statement for statement in relation.finish)


def by_key(s: Scope) -> tuple[str, Scope]:
    """A let clause that finds one row, or none."""
    name, relation = s.name("$r"), s.one_of(list(filter(has_unique_first_column, s.draft.relations)))
    key = f"{relation.columns[0].name} {s.word('= = eq')} {scalars.leaf(s.without_focus(), Family.NUMBER)}"
    more = sequences.predicate(s.deeper(), relation) if s.chance(0.2) else ""
    return mark(f"let {name} := {sequences.table(s, relation).text}[{key}]{more}\n"), s.with_row(name, relation)


def let_chain(s: Scope) -> tuple[str, Scope]:
    """Each list is chosen by the values of the one before."""
    text, s = flwor.let_list(s)
    for _ in range(s.one_of([1, 1, 2])):
        before, name, source = s.lists[-1], s.name("$list"), sequences.table(s, s.one_of(s.draft.relations))
        family = s.one_of([Family.NUMBER, Family.NUMBER, Family.STRING])
        link = f"{s.one_of(source.columns(family)).name} = {before.path(s.one_of(before.columns(family)))}"
        text += mark(f"let {name} := {source.text}[{link if s.chance(0.85) else f'not({link})'}]\n")
        s = s.with_list(name, source.relation)
    return text, s


def allowing_empty(s: Scope) -> tuple[str, Scope]:
    name, position, source = s.name("$r"), s.name("$at"), sequences.tuples(s, filtered=1)
    inner = s.in_loop().with_row(name, source.relation)
    if s.chance(0.2):
        return f"for {name} allowing empty at {position} in {source.text}\n", inner.with_value(position, Family.NUMBER)
    unmatched = mark(f"where empty({name})\n") if s.chance(0.15) else ""
    return f"for {name} allowing empty in {source.text}\n{unmatched}", inner


def from_map(s: Scope, family: Family) -> str:
    """A value from a map that is made of a table. Of equal keys, the first counts unless an option says otherwise."""
    name, key_family = s.name("$map"), s.one_of([Family.NUMBER, Family.STRING])
    source = sequences.tuples(s.in_prolog(), filtered=0.2)
    row = s.in_prolog().in_loop().with_row("$entry", source.relation)
    column = row.rows[-1].path(source.relation.columns[key_family == Family.STRING])
    key, entry = f"data({column})", scalars.scalar(row, family)
    made = s.one_of([f"map:entry({key}, {entry})", f"map {{ {key} : {entry} }}"])
    options = ', map { "duplicates": "use-last" }' if s.chance(0.15) else ""
    table = f"map:merge(for $entry in {source.text} where {column} return {made}{options})"
    sought = scalars.leaf(s, key_family)
    found = s.one_of([f"{name}?({sought})", f"(data({sought}) ! {name}(.))", f"(data({sought}) ! map:get({name}, .))"])
    if family == Family.BOOLEAN and s.chance(0.7):
        found = f"(data({sought}) ! map:contains({name}, .))"
    if s.chance(0.3):
        return f"(let {name} := {table} return {found})"
    s.declare(f"variable {name} := {table}")
    return found


def summary_call(s: Scope, family: Family) -> str:
    """A call of a function that takes many rows or values, and gives one value."""
    name = s.name("local:summary")
    if family == Family.NUMBER and s.chance(0.4):
        body = s.one_of(["sum($all)", "max($all) - min($all)", "count($all[. > 1])", "count($all) + count($all[1])",
                         "if (empty($all)) then -1 else $all[last()]"])
        s.declare(f"function {name}($all{s.one_of(['', ' as xs:anyAtomicType*'])}) {{ {body} }}")
        return f"{name}({sequences.values(s, family)})"
    source = sequences.tuples(s, filtered=0.9)
    body = scalars.aggregate(s.in_prolog().with_list("$rows", source.relation), family)
    s.declare(f"function {name}($rows{s.one_of(['', ' as element()*', ' as element(tuple)*'])}) {{ {body} }}")
    return f"{name}({source.text})"


def related_call(s: Scope, relation: Relation) -> str:
    """A call of a function that takes many rows, and gives those of the relation that match any."""
    name, source = s.name("local:related"), sequences.tuples(s, filtered=0.9)
    given = Tuples("$rows", source.relation).path(s.one_of(source.columns(Family.NUMBER)))
    s.declare(f"function {name}($rows{s.one_of(['', ' as element(tuple)*'])}) "
              f"{{ {sequences.table(s, relation).text}[{relation.columns[0].name} = {given}] }}")
    return f"{name}({source.text})"


def function_item(s: Scope, relation: Relation, family: Family | None) -> str:
    """A function from a row to a value of the family, or to the outcome of a test if there is none."""
    name, is_named = s.name("$r"), s.chance(0.25)
    inner = (s.in_prolog() if is_named else s.without_focus()).in_loop().with_row(name, relation)
    body = scalars.scalar(inner, family) if family else f"boolean({conditions.row_filter(inner)})"
    if not is_named:
        return f"function({name}) {{ {body} }}"
    function = s.name("local:each")
    s.declare(f"function {function}({name}) {{ {body} }}")
    return s.one_of([f"{function}#1", f"{function}(?)"])


def applied(s: Scope, function: str, items: str, arguments: str) -> str:
    return s.one_of([f"{function}({items}, {arguments})", f"({items} => {function}({arguments}))"])


def tuples(s: Scope, relation: Relation) -> str:
    def source() -> str:
        return sequences.tuples(s, relation, filtered=0.3).text

    def sort_key() -> str:
        return function_item(s, relation, s.with_row("$any", relation).family())

    return s.choose(
        (3, lambda: applied(s, "filter", source(), function_item(s, relation, None))),
        (3, lambda: applied(s, "sort", source(), f"(), {sort_key()}")),
        (2, lambda: related_call(s, relation)),
    )


def values(s: Scope, family: Family) -> str:
    def mapped() -> str:
        source = sequences.tuples(s)
        return applied(s, "for-each", source.text, function_item(s, source.relation, family))

    return s.choose(
        (3, mapped),
        (1, lambda: f"sort({sequences.values(s, family)})"),
        (3, lambda: f"({sequences.values(s, family)}, {sequences.values(s, family)})"),
    )
