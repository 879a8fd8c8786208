name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    # The installers in .ci/tools name the packages of Debian 12.
    container:
      image: node:20-bookworm
      # Tests kill processes, which something must reap. Browsers need more shared memory than Docker's default.
      options: --init --shm-size 2g
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Trust the checkout
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/ulam
          key: tools-${{ hashFiles('.ci/tools/*', 'test/**/requirements.txt', 'test/platform/node-versions.txt', 'examples/rust/Cargo.toml') }}
      - name: Install the packages
        run: .ci/run packages
      - name: Lint
        run: .ci/run lint
      - name: Check the types
        run: .ci/run typecheck
      - name: Check the API reference
        run: .ci/run docs
      - name: Install the outside tools
        run: .ci/run tools
      - name: Run the quick tests
        run: .ci/run test
      - name: Run the slow tests
        run: .ci/run test-slow

  workflow:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
      - name: Check this workflow
        shell: bash -el {0}
        run: .ci/run workflow
