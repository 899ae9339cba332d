"""Checks semantic versioning against the last release: no program written for it may break.

The public items of both versions are listed from rustdoc's JSON. Each released item must still be
there with the same signature, traits and exhaustiveness. The released tests must compile too.
"""

from __future__ import annotations

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomllib

RELEASED = "1b902f5"
ROOT = Path(__file__).resolve().parents[1]
OLD = ROOT / "target/released"
# The released tests, as a crate that uses today's library.
TESTS = """
[package]
name = "released-tests"
edition = "2024"
[workspace]
[dependencies]
curveport = {{ path = {root} }}
{dependencies}
[features]
default = {features}
"""
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
# What the compiler derives and no stable program can name.
UNSTABLE = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "TrivialClone"}


def cargo(folder: Path, *arguments: str, **variables: str) -> None:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET), **variables}
    subprocess.run(["cargo", *arguments], cwd=folder, env=environment, check=True)


def shape(value: Any) -> Any:
    """A type or signature, without what may change freely: ids, paths and arguments' names."""
    if isinstance(value, list):
        return [shape(item) for item in value]
    if not isinstance(value, dict):
        return value
    value = {key: shape(item) for key, item in value.items() if key != "id"}
    if "path" in value:
        value["path"] = value["path"].split("::")[-1]
    if "is_c_variadic" in value:
        value["inputs"] = [kind for _, kind in value["inputs"]]
    return value


def promises(index: dict[str, Any], number: int, path: str) -> Iterator[str]:
    """One line for each thing that a program may rely on, in an item and below it."""
    item = index.get(str(number))
    if item is None:
        return
    ((kind, inner),) = item["inner"].items()
    if kind == "use":
        yield from promises(index, inner["id"], path)
        return
    if kind == "impl":
        if inner["trait"] is None:
            yield from below(index, inner["items"], path)
        elif not (inner["blanket_impl"] or inner["is_negative"]):
            trait = shape(inner["trait"])
            yield from (
                [f"{path} implements {trait}"] if trait["path"] not in UNSTABLE else []
            )
        return
    members = (
        inner.get("items") or inner.get("variants") or []
        if kind != "struct_field"
        else []
    )
    if kind in ("struct", "variant") and isinstance(inner["kind"], dict):
        ((layout, fields),) = inner["kind"].items()
        members = fields if layout == "tuple" else fields["fields"]
        is_open = None in members or layout != "tuple" and fields["has_stripped_fields"]
    else:
        is_open = kind not in ("enum", "trait")
    if not is_open and "non_exhaustive" not in item["attrs"]:
        yield f"{path} has just {[index[str(member)]['name'] for member in members]}"
    if kind in ("function", "struct_field", "type_alias", "assoc_const", "constant"):
        own = {
            key: value for key, value in inner.items() if key not in ("value", "const")
        }
        yield f"{path} is {shape(own)}"
    else:
        yield f"{path} is a {kind} with {shape(inner.get('generics'))}"
        yield from below(index, [*filter(None, members), *inner.get("impls", [])], path)


def below(index: dict[str, Any], numbers: list[int], path: str) -> Iterator[str]:
    for number in numbers:
        item = index[str(number)]
        name = item["name"] or item["inner"].get("use", {}).get("name")
        yield from promises(index, number, f"{path}::{name}" if name else path)


def manifest(folder: Path) -> dict[str, Any]:
    return tomllib.loads((folder / "Cargo.toml").read_text())


def interface(folder: Path) -> set[str]:
    flags = ["-Zunstable-options", "--output-format", "json"]
    # The JSON is not yet stable. Naming the crate keeps its dependencies as they were built.
    cargo(
        folder, "rustdoc", "--quiet", "--lib", "--", *flags, RUSTC_BOOTSTRAP="curveport"
    )
    crate = json.loads((TARGET / "doc/curveport.json").read_text())
    names = manifest(folder)["features"]
    found = promises(crate["index"], crate["root"], "curveport")
    return {*found, *(f"the feature {name} exists" for name in names)}


def compile_released_tests() -> None:
    old = manifest(OLD)
    features = [name for name in old["features"] if name != "default"]
    needed = {"flate2": "1", "serde_json": "1", "svgtypes": "0.16", "tempfile": "3"}
    lines = (
        f'{name} = "{own}"' for name, own in (needed | old["dev-dependencies"]).items()
    )
    text = TESTS.format(
        root=json.dumps(str(ROOT)), dependencies="\n".join(lines), features=features
    )
    (OLD / "Cargo.toml").write_text(
        text + "".join(f"{name} = []\n" for name in features)
    )
    for folder in "src", "benches":
        shutil.rmtree(OLD / folder)
    cargo(OLD, "check", "--quiet", "--tests", CARGO_BIN_EXE_curveport="curveport")


def main() -> None:
    shutil.rmtree(OLD, ignore_errors=True)
    archive = subprocess.check_output(["git", "archive", RELEASED], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(OLD)
    # Today's versions, so that dependencies are not built twice.
    shutil.copy(ROOT / "Cargo.lock", OLD)
    with (OLD / "Cargo.toml").open("a") as text:
        text.write("\n[workspace]\n")
    released = interface(OLD)
    if broken := sorted(released - interface(ROOT)):
        sys.exit("\n".join([f"these held in {RELEASED}, and no longer do:", *broken]))
    compile_released_tests()
    print(f"all {len(released)} promises of {RELEASED} hold, and its tests compile")


if __name__ == "__main__":
    main()
