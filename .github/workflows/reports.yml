name: reports
on: [push, pull_request]
permissions:
  contents: read
jobs:
  reports:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # the tests take the released project from history
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: make test
      - run: make reports
      - uses: actions/upload-artifact@v7
        with:
          name: reports
          path: reports
  without-make:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, bin: .venv/Scripts }
          - { os: macos-latest, bin: .venv/bin }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m venv .venv
      - run: ${{ matrix.bin }}/pip install -c constraints.txt -e .
      - run: ${{ matrix.bin }}/fourbar reports
      - run: ${{ matrix.bin }}/fourbar manuscript force --labels ru
