name: check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      # The runner has Chrome. Tests that need the reference files skip, and say so.
      MACROWELFARE_CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: make book
      - run: make test
      - run: make pages
      - run: make wheel
      - uses: actions/upload-artifact@v4
        with:
          name: book
          path: _build/html
