name: reports
on: [push, pull_request]
permissions:
  contents: read
jobs:
  reports:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test
      - run: make reports
      - uses: actions/upload-artifact@v4
        with:
          name: reports
          path: reports
