"""Saxon-HE and BaseX inside this process, so that they stay warm and can take turns with the server."""
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jpype  # type: ignore[import]

JARS = [f"/usr/share/java/{name}.jar" for name in ("org.jpype", "Saxon-HE", "basex")]

# Runs a query, and gives the buffer that holds its serialized result.
Prepared = Callable[[], object]


def start_java(folder: Path) -> None:
    """BaseX keeps its databases and settings in the folder."""
    if not jpype.isJVMStarted():
        jpype.startJVM("-Xmx3g", f"-Dorg.basex.path={folder}/", classpath=JARS, interrupt=False)


def new(class_name: str, *arguments: object) -> Any:
    return jpype.JClass(class_name)(*arguments)


def text_of(buffer: Any) -> str:
    return str(buffer.toString("UTF-8"))


class Saxon:
    """The document is in memory, and each query is compiled once."""

    def __init__(self, file: Path) -> None:
        self.processor = new("net.sf.saxon.s9api.Processor", False)
        self.document = self.processor.newDocumentBuilder().build(new("java.io.File", str(file)))

    def prepare(self, query: str) -> Prepared:
        executable = self.processor.newXQueryCompiler().compile(query)
        buffer = new("java.io.ByteArrayOutputStream")

        def run() -> object:
            buffer.reset()
            evaluator = executable.load()
            evaluator.setContextItem(self.document)
            evaluator.run(self.processor.newSerializer(buffer))
            return buffer
        return run


class BaseXDatabase:
    """The document is an open database with the default indexes. BaseX has no way to keep a compiled query."""

    def __init__(self, file: Path) -> None:
        self.context = new("org.basex.core.Context")
        for option, value in (("chop", "false"), ("serializer", "indent=no")):
            new("org.basex.core.cmd.Set", option, value).execute(self.context)
        new("org.basex.core.cmd.CreateDB", file.stem, str(file)).execute(self.context)

    def prepare(self, query: str) -> Prepared:
        command, text = jpype.JClass("org.basex.core.cmd.XQuery"), new("java.lang.String", query)
        buffer = new("java.io.ByteArrayOutputStream")

        def run() -> object:
            buffer.reset()
            command(text).execute(self.context, buffer)
            return buffer
        return run

    def close(self) -> None:
        self.context.close()
