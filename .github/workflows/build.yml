name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    # .ci/run installs Debian's packages.
    container: debian:12
    timeout-minutes: 60
    env:
      # The address of a .tar.gz that holds the reference folder, which is not part of the repository.
      SHARED_URL: ${{ vars.KLLR_SHARED_URL }}
      KLLR_SHARED: /opt/shared
    steps:
      - name: Install what the actions need
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends build-essential ca-certificates curl git libicu72
          git config --system --add safe.directory '*'
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Run every check
        if: env.SHARED_URL != ''
        shell: bash
        run: |
          mkdir "$KLLR_SHARED"
          curl --fail --silent --show-error --location "$SHARED_URL" | tar -xz --strip-components 1 -C "$KLLR_SHARED"
          .ci/run
      - name: Run the tests that need no reference folder
        if: env.SHARED_URL == ''
        run: |
          echo "::warning::.ci/run was not run, because the variable KLLR_SHARED_URL is not set."
          dotnet test -c Release

  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install setuptools wheel
      - run: python distribution/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: artifacts/dist
          compression-level: 0

  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: osx-arm64, runner: macos-15 }
          - { platform: win-x64, runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 15
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: dist
      - name: Try the archive
        run: |
          module=$([ "$RUNNER_OS" = Windows ] && echo zipfile || echo tarfile)
          python -m "$module" --extract dist/kllr-*-${{ matrix.platform }}.* unpacked
          python distribution/check_reference.py "$PWD/$(echo unpacked/*)/kllr"
      - name: Try the wheel that pip chooses
        run: |
          python -m pip install numpy pandas matplotlib pytest
          python -m pip install --no-index --find-links dist kllr-gpu
          python distribution/check_reference.py kllr
          python -m pytest tests/python/test_reference.py
