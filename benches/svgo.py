"""The bytes of two icon sets after `--simplify -t 0.1%`, beside `svgo -p 2`.

Usage: python3 benches/svgo.py [EVERY]

It takes each EVERYth icon (default: all). npm installs the icons and svgo under target/svgo.
"""

import gzip
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from command import CURVEPORT

HOME = Path("target/svgo")
PACKAGES = ["svgo@4.1.0", "simple-icons@16.38.0", "@twemoji/svg@15.0.0"]
SETS = {"simple-icons": "simple-icons/icons", "twemoji": "@twemoji/svg"}


def sizes(folder: Path) -> tuple[int, int]:
    """In all, raw and gzipped file by file."""
    files = [file.read_bytes() for file in folder.glob("*.svg")]
    return sum(map(len, files)), sum(len(gzip.compress(file)) for file in files)


def measure(name: str, icons: list[Path], scratch: Path) -> bool:
    source, ours, theirs = (scratch / part for part in ("source", "ours", "theirs"))
    source.mkdir()
    for icon in icons:
        shutil.copy(icon, source)
    options = ["--to", "svg", "--simplify", "-t", "0.1%", "--quiet"]
    subprocess.run([CURVEPORT, "convert", source, "-o", ours, *options], check=True)
    svgo = HOME / "node_modules/.bin/svgo"
    subprocess.run([svgo, "-q", "-p", "2", "-f", source, "-o", theirs], check=True)
    rows = list(zip(("raw", "gzipped"), sizes(source), sizes(theirs), sizes(ours)))
    for kind, before, peer, own in rows:
        print(
            f"{name}, {len(icons)} icons, {kind}: {before} bytes, svgo {peer}, "
            f"curveport {own}, ratio {own / peer:.3f}"
        )
    return all(own < peer for _, _, peer, own in rows)


def main() -> None:
    every = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    install = ["npm", "install", "--silent", "--no-audit", "--prefix", str(HOME)]
    subprocess.run([*install, *PACKAGES], check=True)
    smaller = []
    for name, folder in SETS.items():
        icons = sorted((HOME / "node_modules" / folder).glob("*.svg"))[::every]
        with tempfile.TemporaryDirectory() as scratch:
            smaller.append(measure(name, icons, Path(scratch)))
    sys.exit(0 if all(smaller) else "svgo's files are smaller")


if __name__ == "__main__":
    main()
