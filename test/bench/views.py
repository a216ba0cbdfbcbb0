"""Small queries through XML views: one patient through two of them, and the time that planning takes."""
import itertools
import re
import subprocess
import xml.etree.ElementTree as ET
from collections.abc import Callable
from pathlib import Path

from test.bench.report import Report, seconds
from test.scratch import Connection, first_row

VIEWS = """
CREATE FUNCTION gels() RETURNS xml LANGUAGE xquery STABLE AS $$
  <gels>{
    for $p in doc("patients")/patients/tuple
    return <patient id="{ $p/id }"><name>{ $p/name/text() }</name>{
      for $s in doc("spots")/spots/tuple, $g in doc("gelspots")/gelspots/tuple
      where $s/p_id = $p/id and $s/g_id = $g/id
      return <spot>{ $g/sspno, $g/quantity, $s/normalqty }</spot>
    }</patient>
  }</gels> $$;
CREATE FUNCTION charts() RETURNS xml LANGUAGE xquery STABLE AS $$
  <charts>{
    for $p in doc("gels")/gels/patient
    return <chart><id>{ data($p/@id) }</id>{ $p/name, for $s in $p/spot return <no>{ $s/sspno/text() }</no> }</chart>
  }</charts> $$"""
PATIENT = "P0000001"
ROWS_READ = "SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables"
OURS = """xquery('doc("charts")/charts/chart[id = $id]', vars => jsonb_build_object('id', {}))"""
BY_HAND = """(
  SELECT xmlelement(name chart, xmlforest(p.id, p.name), (
    SELECT xmlagg(xmlelement(name no, g.sspno) ORDER BY g.id)
    FROM spots s JOIN gelspots g ON g.id = s.g_id WHERE s.p_id = p.id))
  FROM patients p WHERE p.id = {})"""
PATIENT_ID = "'P' || lpad({}::text, 7, '0')"


def fetch_patient(connection: Connection) -> tuple[bool, int]:
    """Give whether the patient came with the right spots, and the number of rows read."""
    connection.execute(VIEWS)
    with connection.transaction():
        before = first_row(connection, ROWS_READ)[0]
        chart = first_row(connection, "SELECT xquery(%s)", f'doc("charts")/charts/chart[id = "{PATIENT}"]')[0]
        rows_read = first_row(connection, ROWS_READ)[0] - before
    spots = connection.execute("SELECT sspno::text FROM gelspots WHERE chartno = %s ORDER BY id", [PATIENT])
    return [no.text for no in ET.fromstring(chart).iter("no")] == [row[0] for row in spots], int(rows_read)


def pgbench(connection: Connection, script: Path, call: str) -> Callable[[], float]:
    """The mean time of a prepared call for a random patient."""
    patients = first_row(connection, "SELECT count(*) FROM patients")[0]
    script.write_text(f"\\set n random(1, {patients})\nSELECT {call.format(PATIENT_ID.format(':n::int'))};\n")

    def run() -> float:
        output = subprocess.run(["pgbench", "-n", "-Mprepared", "-T2", "-f", script, connection.info.dbname],
                                check=True, capture_output=True, text=True).stdout
        return 1 / float(re.findall(r"^tps = ([\d.]+)", output, re.MULTILINE)[0])
    return run


def measure(report: Report, connection: Connection, folder: Path) -> None:
    report.heading("One patient by id through two stacked views")
    is_right, rows_read = fetch_patient(connection)
    report.require("the patient has the right spots", is_right)
    report.at_most("rows read", rows_read, 200)
    patient = PATIENT_ID.format("n")
    same = f"SELECT bool_and({OURS.format(patient)}::text = {BY_HAND.format(patient)}::text)"
    report.require("the patients are the same", first_row(connection, f"{same} FROM generate_series(1, 10) n")[0])
    times = report.race({"ours": pgbench(connection, folder / "ours.sql", OURS),
                         "by hand": pgbench(connection, folder / "by_hand.sql", BY_HAND)}, "pgbench")
    report.at_most("one patient: time over the hand-written statement's", times["ours"] / times["by hand"], 1)


def case_text(cases: str, heading: str) -> str:
    return re.split(r"^(?:===|---) ", cases.split(f"=== {heading}\n")[1], maxsplit=1, flags=re.MULTILINE)[0]


def measure_planning(report: Report, connection: Connection, cases: Path) -> None:
    """A comment makes each text new to the cache. The server's planning and preparing of the SQL count too."""
    report.heading("The wrapper paper's figure 9, from its text to its statements")
    text = cases.read_text(encoding="utf-8")
    connection.execute(f"""CREATE FUNCTION "PatientGel"() RETURNS xml LANGUAGE xquery STABLE
                           AS $view${case_text(text, "view PatientGel")}$view$""")
    statement = "SELECT count(*) FROM generate_series(1, 200) n, xquery_sql(%s || '(:' || n || ':)')"
    rounds = itertools.count()

    def plan_many() -> float:
        query = f"{case_text(text, 'query paper-figure-9')}(:{next(rounds)}:)"
        return seconds(lambda: connection.execute(statement, [query])) / 200

    report.at_most("uncached planning: ms", 1000 * report.race({"planning": plan_many})["planning"], 1)
