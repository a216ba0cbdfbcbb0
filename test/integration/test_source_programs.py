"""BLAST+, and programs that DDL alone configures."""
import re
import subprocess
import time
from pathlib import Path

import psycopg
import pytest

from test.integration.queries import (column, configure, each_strategy, failure, query_failure, scalar, xquery,
                                      xquery_rows)
from test.integration.services import DATA, needs_data

FASTA = DATA / "blast" / "ls_orchid.fasta"
HSPS = """FOR $h IN document("blast")/tuple[sequence = $s {}]//Hit, $p IN $h//Hsp WHERE $p/Hsp_score >= 100
          RETURN concat(substring-before($h/Hit_def, " "), " ", $p/Hsp_score, " ", $p/Hsp_hit-from)"""


def run(*words, text=""):
    return subprocess.run(words, input=text, text=True, capture_output=True, check=True,
                          env={"PATH": "/usr/bin:/bin", "BLAST_USAGE_REPORT": "false"}).stdout


def orchid(index):
    return "".join(FASTA.read_text().split(">")[index + 1].splitlines()[1:])


@pytest.fixture
def blast(db, open_folder):
    """The database's name."""
    name = open_folder / "orchids"
    run("makeblastdb", "-in", FASTA, "-dbtype", "nucl", "-out", name)
    db.execute(f"""
        CREATE SERVER local FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'blast', program 'blastn', db '{name}');
        IMPORT FOREIGN SCHEMA sources FROM SERVER local INTO public""")
    return name


@needs_data
@each_strategy
@pytest.mark.parametrize("condition, options", [
    ("", []), ("and evalue = 1e-100 and max_target_seqs = 7", ["-evalue", "1e-100", "-max_target_seqs", "7"])])
def test_blast_agrees_with_its_tabular_output(db, blast, strategy, condition, options):
    configure(db, strategy=strategy)
    table = run("blastn", "-db", blast, "-outfmt", "6 sseqid score sstart", *options, text=orchid(0))
    expected = [line.replace("\t", " ") for line in table.splitlines() if int(line.split()[1]) >= 100]
    assert len(expected) >= 7 and xquery_rows(db, HSPS.format(condition), s=orchid(0)) == expected


@needs_data
def test_the_manuals_example_goes_from_a_table_through_blast_to_genbank(db, blast, entrez):
    for accession in re.findall(r"emb\|(\w+)\.1", FASTA.read_text()):
        entrez.answer.records["nucleotide"][accession] = (
            f"<GBSeq><GBSeq_primary-accession>{accession}</GBSeq_primary-accession><GBSeq_accession-version>"
            f"{accession}.1</GBSeq_accession-version><GBSeq_organism>Of {accession}</GBSeq_organism></GBSeq>")
    db.execute("CREATE TABLE samples (name text PRIMARY KEY, bases text)")
    db.execute("INSERT INTO samples VALUES ('a', %s), ('b', %s), ('c', %s)", [orchid(0), orchid(40), orchid(0)])
    manual = (Path(__file__).parents[2] / "docs" / "sources.md").read_text()
    [example] = [block for block in re.findall(r"```sql\n(.*?)```", manual, re.DOTALL) if '"samples"' in block]
    rows = column(db, example)
    assert [row.count("<hit ") for row in rows] == [5, 5, 5]
    assert re.match(r'<sample name="a"><hit score="\d+">Of Z78533</hit>', rows[0])
    assert len(entrez.requests) == 1
    query = example.split("$$")[1]
    assert "  -- calls=2 in all" in column(db, "SELECT xquery_explain(%s, run => true)", query)


@needs_data
def test_blast_in_sql_and_its_errors(db, blast):
    statement = "SELECT xquery_value('count(//Hit)', record) FROM blast WHERE sequence = %s AND max_target_seqs = %s"
    assert scalar(db, statement, orchid(3), 6) == "6"
    assert f'Source Call: blastn -db {blast} -outfmt 5 -max_target_seqs 6 < ">query ACGT"' in "".join(
        column(db, "EXPLAIN SELECT * FROM blast WHERE sequence = 'ACGT' AND max_target_seqs = 6"))
    assert "must be a positive number" in failure(db, statement, "ACGT", -1).message_primary
    assert "the sequence is empty" in failure(db, statement, " ", 5).message_primary
    assert 'for input "sequence"' in query_failure(db, 'doc("blast")//Hit').message_primary
    db.execute(f"ALTER SERVER local OPTIONS (SET db '{blast}-missing')")
    error = failure(db, statement, "ACGT", 5)
    assert error.message_primary == 'source "blast": program "blastn" failed with exit code 2'
    assert "Database error" in error.message_detail


def define(db, folder, script, options="arguments '{word}'"):
    program = folder / "program"
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    db.execute(f"""
        CREATE SERVER runner FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'program', program '{program}');
        CREATE FOREIGN TABLE tool (word text, record xml) SERVER runner OPTIONS ({options})""")


def test_a_value_stays_one_argument_and_never_becomes_an_option(db, open_folder):
    define(db, open_folder, """printf '<r n="%s"><![CDATA[%s]]></r>' $# "$1" """)
    word = "a b; $(echo c) 'd' * \"e\""
    assert xquery(db, 'doc("tool")//tuple[word = $w]/record/r/(data(@n), string() eq $w)', w=word) == "1 true"
    assert "looks like an option" in query_failure(db, 'doc("tool")//tuple[word = "--help"]').message_primary


def test_standard_input_records_and_a_schema(db, open_folder):
    define(db, open_folder, "cat", """stdin 'word', record '/list/item', schema '
        <schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="item"><complexType>
          <attribute name="n"/></complexType></element></schema>'""")
    item = '<item n="1"/>'
    assert xquery(db, 'sum(doc("tool")//tuple[word = $w]/record/item/@n)', w=f"<list>{item * 3}</list>") == "3"
    assert scalar(db, "SELECT count(*) FROM tool WHERE word = %s", f"<list>{item * 6000}</list>") == 6000
    assert query_failure(db, 'doc("tool")//tuple[word = ""]//item/@m').message_primary.startswith("XPST0005")


@pytest.mark.parametrize("script, cause", [
    ("echo '<r/>'; echo broken >&2; exit 3", "failed with exit code 3"),
    ("kill -9 $$", "was ended by signal 9"),
    ("echo '<r>'", "cut off, or is not XML"),
    ("exec yes", "larger than 1048576 bytes"),
    ("exec sleep 60", "the program timed out after 1 s"),
])
def test_a_failed_program_is_an_error(db, open_folder, script, cause):
    define(db, open_folder, script, "arguments '', timeout '1s', max_reply_size '1MB'")
    message = failure(db, "SELECT * FROM tool").message_primary
    assert message.startswith('source "tool": ') and cause in message


def test_a_cancel_ends_the_program_and_its_children(db, open_folder):
    open_folder.chmod(0o777)
    define(db, open_folder, f"sleep 60 & echo $$ $! >{open_folder}/ids; wait", "arguments ''")
    db.execute("SET statement_timeout = '1s'")
    with pytest.raises(psycopg.errors.QueryCanceled):
        xquery(db, 'doc("tool")//tuple')
    program, child = (Path("/proc", number, "stat") for number in (open_folder / "ids").read_text().split())
    assert not program.exists()
    time.sleep(0.2)
    assert not child.exists() or ") Z " in child.read_text()  # an orphan is for init to reap


def test_only_a_privileged_role_decides_what_is_run(db, open_folder, role):
    define(db, open_folder, "echo '<r/>'")
    db.execute(f"""
        GRANT USAGE ON FOREIGN DATA WRAPPER xquery_wrapper TO {role}; GRANT CREATE ON SCHEMA public TO {role};
        ALTER SERVER runner OWNER TO {role}; ALTER FOREIGN TABLE tool OWNER TO {role}; SET ROLE {role}""")
    statements = [
        "CREATE SERVER mine FOREIGN DATA WRAPPER xquery_wrapper OPTIONS (kind 'blast', program 'true', db 'x')",
        "ALTER SERVER runner OPTIONS (SET program 'true')",
        "ALTER FOREIGN TABLE tool OPTIONS (SET arguments 'x')",
        "CREATE FOREIGN TABLE other (word text, record xml) SERVER runner OPTIONS (stdin 'word')"]
    for statement in statements:
        assert "pg_execute_server_program" in failure(db, statement).message_primary
    db.execute("CREATE FOREIGN TABLE bare (record xml) SERVER runner")
    assert 'lacks option "arguments" or "stdin"' in failure(db, "SELECT * FROM bare").message_primary
    assert scalar(db, "SELECT record FROM tool WHERE word = 'x'") == "<r/>"
    db.execute(f"RESET ROLE; GRANT pg_execute_server_program TO {role}; SET ROLE {role}")
    for statement in statements:
        db.execute(statement)
