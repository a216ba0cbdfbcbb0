"""The first and last row of a sequence, which SQL finds without numbering them all."""
import pytest

from test.integration.queries import SQL_STRATEGIES, column, configure, xquery

VISITS = 'doc("visits")//tuple[patient = $p/id]'
BY_DAY = "(for $v in {} order by $v/day empty {} return $v)"


@pytest.fixture(autouse=True, params=[*SQL_STRATEGIES, "in_memory"])
def clinic(db, request):
    db.execute("""
        CREATE TABLE patients (id int PRIMARY KEY);
        CREATE TABLE visits (id int PRIMARY KEY, patient int, day int);
        CREATE VIEW backwards AS SELECT * FROM visits ORDER BY id DESC;
        INSERT INTO patients VALUES (1), (2), (3);
        INSERT INTO visits VALUES (1, 1, 5), (2, 1, NULL), (3, 1, 9), (4, 1, 9), (5, 1, 5), (6, 3, 1), (7, NULL, 1);
        CREATE FUNCTION calls() RETURNS xml LANGUAGE xquery AS $$
            <calls>{ for $v in doc("visits")//tuple return <call>{ $v/id, $v/patient }</call> }</calls> $$""")
    configure(db, strategy=request.param)


def for_each_patient(rows):
    return f'for $p in doc("patients")//tuple return <p>{{ {rows}/data(id) }}</p>'


@pytest.mark.parametrize("rows, first_patient", [
    (f"{VISITS}[1]", 1),
    (f"{VISITS}[last()]", 5),
    (f"{VISITS}[last()][1]", 5),
    (f"{VISITS}[id != 5][last()]", 4),
    (f"{VISITS}[position() < 4][last()]", 3),
    (f"{VISITS}[matches(string(id), '[1-36]')][last()]", 3),
    (BY_DAY.format(VISITS, "least") + "[1]", 2),
    (BY_DAY.format(VISITS, "least") + "[last()]", 4),
    (BY_DAY.format(VISITS, "greatest") + "[1]", 1),
    (BY_DAY.format(VISITS, "greatest") + "[last()]", 2),
    ('doc("backwards")//tuple[patient = $p/id][last()]', 1),
    ('doc("calls")//call[patient = $p/id][last()]', 5),
])
def test_the_end_for_each_parent(db, rows, first_patient):
    assert xquery(db, for_each_patient(rows)) == f"<p>{first_patient}</p><p/><p>6</p>"


def test_a_later_condition_does_not_choose_another_row(db):
    assert xquery(db, for_each_patient(f"{VISITS}[last()][day != 5]")) == "<p/><p/><p>6</p>"


@pytest.mark.parametrize("relation, last", [("visits", 7), ("backwards", 1)])
def test_the_end_of_a_relation(db, relation, last):
    assert xquery(db, f'doc("{relation}")//tuple[last()]/id') == f"<id>{last}</id>"


@pytest.mark.parametrize("end", ["1", "last()"])
def test_no_statement_numbers_or_counts(db, end):
    statements = column(db, "SELECT sql FROM xquery_sql(%s)", for_each_patient(f"{VISITS}[{end}]"))
    assert len(statements) == 2
    assert not [sql for sql in statements if "row_number" in sql or "count" in sql]
