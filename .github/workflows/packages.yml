# Checked with actionlint, and never yet run.
name: Packages

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # A program needs at least the glibc that it was built with, so this is an older Debian.
  debian:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: linux
            command: scripts/package linux
          - system: windows
            command: scripts/windows
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: ${{ matrix.command }}
      - if: matrix.system == 'linux'
        run: |
          apt-get install --yes --no-install-recommends ./target/packages/*.deb
          bonescope render /usr/share/doc/bonescope/assets/samples/mannequin.dmf -o /tmp/sample.png
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/packages/
          if-no-files-found: error

  macos:
    runs-on: macos-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: scripts/package macos
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: target/packages/
          if-no-files-found: error
