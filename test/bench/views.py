"""Counts the rows that are read to fetch one patient through two stacked XML views."""
import xml.etree.ElementTree as ET

from test.bench.report import Report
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


def fetch_patient(connection: Connection) -> tuple[bool, int]:
    """Give whether the patient came with the right spots, and the number of rows read."""
    connection.execute(VIEWS)
    with connection.transaction():
        before = first_row(connection, ROWS_READ)[0]
        chart = first_row(connection, "SELECT xquery(%s)", f'doc("charts")/charts/chart[id = "{PATIENT}"]')[0]
        rows_read = first_row(connection, ROWS_READ)[0] - before
    spots = connection.execute("SELECT sspno::text FROM gelspots WHERE chartno = %s ORDER BY id", [PATIENT])
    return [no.text for no in ET.fromstring(chart).iter("no")] == [row[0] for row in spots], int(rows_read)


def measure(report: Report, connection: Connection) -> None:
    report.heading("One patient by id through two stacked views")
    is_right, rows_read = fetch_patient(connection)
    report.require("the patient has the right spots", is_right)
    report.at_most("rows read", rows_read, 200)
