# In a file of its own: after 60 idle days, GitHub disables a whole workflow that has a schedule.
name: monthly

on:
  schedule:
    - cron: "17 5 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    name: Newest Python and dependencies, ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.x"
          check-latest: true
      - run: python -m pip install uv
      - run: python binder/pin.py --upgrade
      - run: git diff binder
      - run: python start.py test -q --exhaustive
