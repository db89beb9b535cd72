name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - platform: windows-x86_64
            runner: windows-latest
            # So that users need no Visual C++ runtime.
            rustflags: -C target-feature=+crt-static
          - platform: macos-arm64
            runner: macos-latest
          # The oldest runner, as the program needs the glibc that it was built with.
          - platform: linux-x86_64
            runner: ubuntu-22.04
    env:
      PLATFORM: ${{ matrix.platform }}
      RUSTFLAGS: ${{ matrix.rustflags }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install Rust
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Test
        run: cargo test --release --locked
      - name: Build the wheel
        run: pip install "maturin>=1.9,<2" && maturin build --release --out dist
      - name: Install the wheel, and follow the walk-through
        run: |
          pip install --no-index --find-links dist ratebook
          python tools/check_docs.py docs/walk-through.md docs/without-a-terminal.md
      - name: Hold the tag to the version
        if: github.ref_type == 'tag'
        run: test "$(ratebook --version)" = "ratebook ${GITHUB_REF_NAME#v}"
      - name: Archive the program
        run: |
          mkdir stage
          cp README.md LICENSE-* stage
          if [[ $RUNNER_OS == Windows ]]; then
            # The bare program is published too, as it is all that a user needs.
            cp target/release/ratebook.exe dist
            cp target/release/ratebook.exe stage
            (cd stage && 7z a "../dist/ratebook-$PLATFORM.zip" .)
          else
            cp target/release/ratebook stage
            tar -czf "dist/ratebook-$PLATFORM.tar.gz" -C stage .
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes dist/*
