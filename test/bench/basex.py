"""BaseX as a peer. Times are its own reports, which leave out the start of Java."""
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape


@dataclass
class BaseX:
    folder: Path  # for its databases and settings

    def run(self, *commands: str) -> str:
        script = self.folder / "script.bxs"
        script.write_text("<commands><set option='chop'>false</set>" + "".join(commands) + "</commands>")
        options = f"-Xmx3g -Dorg.basex.path={self.folder}/"
        return subprocess.run(["basex", "-V", "-c", script], check=True, capture_output=True, text=True,
                              env={**os.environ, "HOME": str(self.folder), "JAVA_ARGS": options}).stdout

    def create_seconds(self, database: str, file: Path) -> float:
        """The second time, when the code is compiled."""
        output = self.run(*[f"<create-db name='{database}'>{escape(str(file))}</create-db>"] * 2)
        return min(map(float, re.findall(r"created in ([\d.]+) ms", output))) / 1000

    def query_seconds(self, query: str) -> float:
        """The second time, when the code is compiled."""
        output = self.run(*[f"<xquery>{escape(query)}</xquery>"] * 2)
        return float(re.findall(r"^Total Time: ([\d.]+) ms", output, re.MULTILINE)[1]) / 1000
