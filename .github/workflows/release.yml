name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  native:
    strategy:
      matrix:
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: auto
      - name: Try the wheel
        run: |
          pip install --no-index --find-links dist curveport
          curveport convert fixtures/art.svg -o "$RUNNER_TEMP/art.svg" --degree 2 --tolerance 0.1
      - name: Build the command
        run: |
          cargo install --locked --path . --root "$RUNNER_TEMP/command" --target-dir "$RUNNER_TEMP/target"
          mkdir curveport packed
          cp "$RUNNER_TEMP"/command/bin/* README.md LICENSE-* curveport
          tar -czf "packed/curveport-$RUNNER_OS-$RUNNER_ARCH.tar.gz" curveport
          cp dist/*.whl packed
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: packed

  web:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: |
          rustup target add wasm32-unknown-unknown
          bindings/web/build
          mkdir packed
          npm pack ./target/web/package --pack-destination packed
          tar -czf packed/curveport-page.tar.gz -C target/web site
      - uses: actions/upload-artifact@v4
        with:
          name: web
          path: packed

  draft:
    if: github.ref_type == 'tag'
    needs: [native, web]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packed
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" packed/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
