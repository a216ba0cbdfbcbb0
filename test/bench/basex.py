"""BaseX as a peer. Times are its own reports, which leave out the start of Java."""
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

JAVA_START_SECONDS = 3


@dataclass
class BaseX:
    folder: Path  # for its databases and settings

    def run(self, *commands: str, timeout: float | None = None) -> str:
        script = self.folder / "script.bxs"
        script.write_text("<commands><set option='chop'>false</set>" + "".join(commands) + "</commands>")
        options = f"-Xmx3g -Dorg.basex.path={self.folder}/"
        return subprocess.run(["basex", "-V", "-c", script], check=True, capture_output=True, text=True,
                              timeout=timeout,
                              env={**os.environ, "HOME": str(self.folder), "JAVA_ARGS": options}).stdout

    def create_seconds(self, database: str, file: Path) -> float:
        """The second time, when the code is compiled."""
        output = self.run(*[f"<create-db name='{database}'>{escape(str(file))}</create-db>"] * 2)
        return min(map(float, re.findall(r"created in ([\d.]+) ms", output))) / 1000

    def query_seconds(self, query: str, most_seconds: float) -> float:
        """For a query that runs long enough to warm itself up. One that is stopped gives the limit."""
        try:
            output = self.run(f"<xquery>{escape(query)}</xquery>", timeout=most_seconds + JAVA_START_SECONDS)
        except subprocess.TimeoutExpired:
            return most_seconds
        return float(re.findall(r"^Total Time: ([\d.]+) ms", output, re.MULTILINE)[0]) / 1000
