"""Check that each folder of src/ includes only the layers below it, and only pg/ the server's headers; that no two
files include each other, a header and its source counting as one; and that no folder has grown too large.

Usage: check_layers.py SRC LAYERS_FILE SERVER_INCLUDE_FOLDER
"""
import posixpath
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')
SERVER_LAYER = "pg"
MOST_FILES = 36  # in one folder: about what a person takes in at a glance


def read_layers(file: Path) -> list[str]:
    return [name for line in file.read_text().splitlines() if not line.startswith("#") for name in line.split()]


def objection(layer: str, header: str, quoted: bool, layers: list[str], server: Path) -> str | None:
    """Say why a file in this layer may not include the header."""
    header = posixpath.normpath(header)
    folder = header.partition("/")[0]
    if folder in layers:
        return f"{layer}/ may not include {folder}/" if layers.index(folder) > layers.index(layer) else None
    if (server / header).is_file() or re.match(r"postgresql/.*server/", header):
        return None if layer == SERVER_LAYER else f"only {SERVER_LAYER}/ may include PostgreSQL's headers"
    return "includes are written from src/" if quoted or folder == ".." else None


def violations(src: Path, layers: list[str], server: Path) -> Iterator[str]:
    files = sorted(path for path in src.rglob("*") if path.suffix in (".cpp", ".h", ".inc"))
    uses: set[tuple[Path, Path]] = set()
    for file in files:
        layer = file.relative_to(src).parts[0]
        if layer not in layers:
            yield f"{file}: {layer} is not a listed layer"
            continue
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            include = INCLUDE.match(line)
            if include:
                uses.add((file.with_suffix(""), (src / include[2]).with_suffix("")))
            if include and (reason := objection(layer, include[2], include[1] == '"', layers, server)):
                yield f"{file}:{number}: {include[2]}: {reason}"
    for user, used in sorted(uses):
        if user < used and (used, user) in uses:
            yield f"{user} and {used} include each other"
    for folder, count in Counter(file.parent for file in files).items():
        if count > MOST_FILES:
            yield f"{folder}: {count} files are too many for one folder"


def main(arguments: list[str]) -> int:
    if len(arguments) != 3 or not all(Path(argument).exists() for argument in arguments):
        print(__doc__, file=sys.stderr)
        return 2
    src, layers_file, server = map(Path, arguments)
    found = list(violations(src, read_layers(layers_file), server))
    for violation in found:
        print(violation)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
