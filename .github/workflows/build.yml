name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  distributions:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install build
      - run: python -m build --outdir dist .
      # The runtime's source is outside its folder, so it has a wheel and no source archive.
      - run: python -m build --wheel --outdir dist runtime
      - uses: actions/upload-artifact@v4
        with:
          name: distributions
          path: dist
