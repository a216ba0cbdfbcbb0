"""Web services on loopback: a server that logs its requests and fails on demand, and Entrez and the PDB on it."""
import json
import re
import ssl
import threading
import time
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="the sample data is not in ../shared")


@dataclass
class Request:
    method: str
    target: str
    headers: dict
    body: str
    arrived: float = field(default_factory=time.monotonic)

    @property
    def path(self):
        return urlsplit(self.target).path

    @property
    def parameters(self):
        return dict(parse_qsl(self.body if self.method == "POST" else urlsplit(self.target).query))


@dataclass
class Reply:
    body: str | bytes = ""
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None  # the connection is closed after so many bytes
    hangs: bool = False


class Service:
    """Answers with `answer(request)`, after any replies in `faults`, where None lets one request through."""

    def __init__(self, answer, certificate=None):
        self.answer = answer
        self.requests = []
        self.faults = []
        self.closing = threading.Event()
        service = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def do_GET(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                service.serve(self, Request(self.command, self.path, dict(self.headers), body))

            do_POST = do_GET

            def log_message(self, *arguments):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.handle_error = lambda *arguments: None  # clients hang up on purpose
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.server.socket = context.wrap_socket(self.server.socket, server_side=True)
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.server.server_port}"

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()

    def serve(self, handler, request):
        self.requests.append(request)
        reply = (self.faults.pop(0) if self.faults else None) or self.answer(request)
        if reply.hangs:
            self.closing.wait()
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        handler.send_response(reply.status)
        for name, value in {"Content-Length": len(body), **reply.headers}.items():
            handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(body[:reply.cut_at])
        handler.close_connection = reply.cut_at is not None

    def sent(self, parameter):
        """Its value in each request that has it."""
        return [request.parameters[parameter] for request in self.requests if parameter in request.parameters]

    def targets(self):
        return [request.target for request in self.requests]


def recorded(files, element):
    return [record for name in files
            for record in re.findall(f"<{element}>.*?</{element}>", (DATA / "entrez" / name).read_text(), re.DOTALL)]


def words(text):
    return re.findall(r"\w+", text.casefold())


class Entrez:
    """esearch and efetch over the recorded replies, and over any records that a test adds."""

    FIELDS = {"AU": "Author/LastName", "ED": "Editor", "AD": "Affiliation", "TI": "ArticleTitle",
              "PMID": "MedlineCitation/PMID", "ACCN": "GBSeq_primary-accession", "UID": "GBSeqid", "ALL": "*"}

    def __init__(self):
        articles = recorded(["pubmed-29768149.xml", "pubmed1.xml", "pubmed4.xml", "pubmed6.xml"], "PubmedArticle")
        self.records = {"pubmed": {re.search(r"<PMID[^>]*>(\d+)", text)[1]: text for text in articles}}
        for database, name in [("nucleotide", "nucleotide1.xml"), ("protein", "protein.xml")]:
            self.records[database] = {re.search(r"gi\|(\d+)", text)[1]: text for text in recorded([name], "GBSeq")}

    def add_articles(self, ids, author="Many"):
        for number in ids:
            self.records["pubmed"][str(number)] = (
                f"<PubmedArticle><MedlineCitation><PMID>{number}</PMID><Article><ArticleTitle>Title {number}"
                f"</ArticleTitle><AuthorList><Author><LastName>{author}</LastName></Author></AuthorList></Article>"
                "</MedlineCitation></PubmedArticle>")

    def __call__(self, request):
        parameters = request.parameters
        if parameters["db"] not in self.records:
            return Reply((DATA / "entrez" / "epost2.xml").read_text())
        return self.search(parameters) if request.path == "/esearch.fcgi" else self.fetch(request, parameters)

    def has(self, record, value, tag):
        if tag == "PDAT":
            first, _, last = value.partition(":")
            return any(first <= year.text <= (last or first) for year in record.iterfind(".//PubDate/Year"))
        phrase = " ".join(words(value))
        return any(f" {phrase} " in f" {' '.join(words(''.join(node.itertext())))} "
                   for node in record.iterfind(".//" + self.FIELDS[tag]))

    def matches(self, record, tokens):
        """Takes one bracket's tokens, which PubMed reads from left to right."""
        result, operator = True, "AND"
        while tokens and (token := tokens.pop(0)) != ")":
            if token in ("AND", "OR"):
                operator = token
                continue
            value, _, tag = token.rstrip("]").partition("[")
            found = self.matches(record, tokens) if token == "(" else self.has(record, value, tag or "ALL")
            result = (result and found) if operator == "AND" else (result or found)
        return result

    def search(self, parameters):
        tokens = re.findall(r'[()]|"[^"]*"\[\w+\]|[^\s()]+', parameters["term"])
        ids = [uid for uid, text in self.records[parameters["db"]].items()
               if self.matches(ElementTree.fromstring(text), list(tokens))]
        if not ids:
            return Reply((DATA / "entrez" / "esearch8.xml").read_text())
        start = int(parameters.get("retstart", 0))
        reachable = ids[:9999] if parameters["db"] == "pubmed" else ids
        listed = "".join(f"<Id>{uid}</Id>" for uid in reachable[start:][:min(int(parameters.get("retmax", 20)), 10000)])
        return Reply(f"<eSearchResult><Count>{len(ids)}</Count><IdList>{listed}</IdList></eSearchResult>")

    def fetch(self, request, parameters):
        ids, records = parameters["id"].split(","), self.records[parameters["db"]]
        if len(ids) >= 200 and request.method != "POST":
            return Reply("too long", 414)
        if parameters["db"] == "pubmed":
            found = "\n".join(records[uid] for uid in ids if uid in records)
            return Reply('<?xml version="1.0" ?>\n<!DOCTYPE PubmedArticleSet SYSTEM "pubmed.dtd">\n'
                         f"<PubmedArticleSet>{found}</PubmedArticleSet>")
        found = "\n".join(text for uid in ids for number, text in records.items()
                          if uid == number or f">{uid.upper()}<" in text)
        return Reply(f"<GBSet>{found}</GBSet>") if found else Reply("", 400)


class ProteinDataBank:
    """The search service at /search, and the recorded files under /files."""

    RECORDS = {"struct_keywords.text": ("KEYWDS", 10), "struct_keywords.pdbx_keywords": ("HEADER", 10),
               "chem_comp.name": ("HETNAM", 15)}

    def __init__(self):
        self.files = {path.stem.upper() + ".pdb": path.read_text() for path in sorted(DATA.glob("pdb/*.pdb"))}

    def matches(self, name, node):
        if node["type"] == "group":
            return {"and": all, "or": any}[node["logical_operator"]](self.matches(name, one) for one in node["nodes"])
        attribute, operator, value = (node["parameters"][key] for key in ("attribute", "operator", "value"))
        if (attribute, operator) == ("rcsb_entry_container_identifiers.entry_id", "in"):
            return name[:4] in value
        assert operator == "contains_phrase"
        record, start = self.RECORDS[attribute]
        text = " ".join(line[start:] for line in self.files[name].splitlines() if line.startswith(record))
        return f" {' '.join(words(value))} " in f" {' '.join(words(text))} "

    def __call__(self, request):
        if request.path.startswith("/files/"):
            text = self.files.get(request.path.removeprefix("/files/"))
            return Reply(text) if text else Reply("<html>Not Found</html>", 404)
        asked = json.loads(request.body)
        ids = [name[:4] for name in self.files if self.matches(name, asked["query"])]
        page = asked["request_options"]["paginate"]
        hits = [{"identifier": one, "score": 1.0} for one in ids[page["start"]:][:page["rows"]]]
        return Reply(json.dumps({"total_count": len(ids), "result_set": hits})) if ids else Reply(status=204)
