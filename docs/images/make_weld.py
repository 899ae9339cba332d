"""Draws weld.svg from the command's own output. Run it from the project's root."""

import os
import re
import subprocess
from pathlib import Path

SOURCE = Path("fixtures/weld/badge.svg")
CURVEPORT = os.environ.get("CURVEPORT", "target/release/curveport")


def shapes(svg: str) -> str:
    return "".join(re.findall(r"<(?:circle|rect|path) [^>]*>", svg))


def outlined(svg: str) -> str:
    return shapes(svg).replace(" fill=", " stroke=")


def main() -> None:
    command = [CURVEPORT, "convert", str(SOURCE), "--weld", "--to", "svg", "-o", "-"]
    welded = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    given = SOURCE.read_text()
    # A new SVG's page lies above its origin.
    top = float(re.findall(r'viewBox="\S+ (\S+)', welded)[0])
    panels = [
        ("what is seen", shapes(given), 0.0),
        ("the paths", outlined(given), 0.0),
        ("welded", outlined(welded), -top),
    ]
    parts = (
        f'<g transform="translate({105 * index} {shift})" fill="none" stroke-width=".5">{body}</g>'
        f'<text x="{105 * index + 50}" y="55">{title}</text>\n'
        for index, (title, body, shift) in enumerate(panels)
    )
    Path("docs/images/weld.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="775" viewBox="0 0 310 60" '
        'font-family="sans-serif" font-size="5" text-anchor="middle">\n'
        f'<rect width="310" height="60" fill="white"/>\n{"".join(parts)}</svg>\n'
    )


if __name__ == "__main__":
    main()
