"""Loads DBLP-shaped records into a collection, and looks one up."""
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

from test.bench.basex import BaseX
from test.bench.memory import peak_megabytes
from test.bench.report import Report, seconds
from test.scratch import Connection, connect, first_row, scratch_database

DTD = """
<!ELEMENT dblp (article*)>
<!ELEMENT article (author+, title, pages, year, volume, journal, ee*, url)>
<!ATTLIST article key CDATA #REQUIRED mdate CDATA #REQUIRED>
<!ELEMENT title (#PCDATA | i)*>
""" + "".join(f"<!ELEMENT {name} (#PCDATA)>" for name in "author i pages year volume journal ee url".split())


def records(count: int) -> Iterator[str]:
    choose = random.Random(1)
    words = ["".join(choose.choices("etaoinshrdlcumwf", k=choose.randint(3, 11))) for _ in range(20_000)]
    for number in range(count):
        authors = "".join(f"<author>{' '.join(choose.choices(words, k=2)).title()}</author>\n"
                          for _ in range(choose.randint(1, 5)))
        title = " ".join(choose.choices(words, k=9)) + (f" <i>{choose.choice(words)}</i>" if number % 20 == 0 else "")
        journal, year = words[number % 900], 1970 + number % 55
        yield (f'<article key="journals/{journal}/{number}" mdate="2020-{number % 12 + 1:02}-01">\n{authors}'
               f"<title>{title}.</title>\n<pages>{number % 700}-{number % 700 + 12}</pages>\n<year>{year}</year>\n"
               f"<volume>{number % 60}</volume>\n<journal>{journal}</journal>\n"
               f"<ee>https://doi.example/10.{number % 9000}/{number}</ee>\n"
               f"<url>db/journals/{journal}.html#{number}</url>\n</article>\n")


def import_records(database: str, file: Path, count: int) -> int:
    """Write the file, and give the large object that holds it."""
    with file.open("w") as out:
        out.write("<dblp>\n")
        out.writelines(records(count))
        out.write("</dblp>")
    command = ["psql", "-XqAt", "-c", f"\\lo_import '{file}'", "-c", "\\echo :LASTOID", database]
    return int(subprocess.run(command, check=True, capture_output=True).stdout)


def load_seconds(db: Connection, schema: str | None, large_object: int) -> float:
    db.execute("DROP SCHEMA IF EXISTS dblp CASCADE")
    db.execute("CHECKPOINT")
    return seconds(lambda: db.execute(
        "SELECT xquery_create_collection('dblp', %s), xquery_store('dblp', 'dblp.xml', %s::oid)",
        [schema, large_object]))


def measure_lookup(report: Report, db: Connection, count: int) -> None:
    db.execute("""CREATE TABLE articles AS SELECT xquery_rows('doc("dblp/dblp.xml")/dblp/article') AS body""")
    db.execute("CREATE INDEX ON dblp.author (author); ANALYZE")
    author = first_row(db, "SELECT author FROM dblp.author ORDER BY node_id OFFSET %s LIMIT 1", count)[0]
    ours = f"""SELECT xquery_rows('collection("dblp")//article[author = "{author}"]')"""
    theirs = f"""SELECT body FROM articles WHERE xpath_exists('/article[author = "{author}"]', body)"""
    found = db.execute(ours).fetchall()
    report.require("the lookup finds what xpath_exists does", bool(found) and found == db.execute(theirs).fetchall())
    times = report.race({"ours": lambda: seconds(lambda: db.execute(ours)),
                         "xpath_exists": lambda: seconds(lambda: db.execute(theirs))}, "lookup by author")
    report.at_least("lookup: times as fast as xpath_exists", times["xpath_exists"] / times["ours"], 100)


def measure(report: Report, folder: Path, count: int) -> None:
    report.heading(f"A collection of {count:,} DBLP-shaped records")
    file = folder / "dblp.xml"
    with scratch_database() as database, connect(database) as db:
        small = import_records(database, file, count)
        times = report.race({"with a DTD": lambda: load_seconds(db, DTD, small),
                             "inferred": lambda: load_seconds(db, None, small),
                             "BaseX": lambda: BaseX(folder).create_seconds("dblp", file)}, "load")
        for kind in ("with a DTD", "inferred"):
            report.at_most(f"load {kind}: time over BaseX's", times[kind] / times["BaseX"], 1)
        report.require("the document comes back whole",
                       first_row(db, """SELECT xquery('doc("dblp/dblp.xml")')""")[0] == file.read_text())
        measure_lookup(report, db, count)

        def load_in_new_backend(large_object: int) -> tuple[float, float]:
            with connect(database) as loader:
                return peak_megabytes(loader, lambda: load_seconds(loader, DTD, large_object))

        time, memory = load_in_new_backend(small)
        tenfold_time, tenfold_memory = load_in_new_backend(import_records(database, file, 10 * count))
        report.at_most("ten times the records: times as long", tenfold_time / time, 13)
        report.figure("the backend's own memory, and at ten times", f"{memory:.0f}, {tenfold_memory:.0f} MB")
        report.at_most("ten times the records: times the memory", tenfold_memory / memory, 1.25)
