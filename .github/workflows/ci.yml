name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    if: github.event_name == 'push' || github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
      - run: .ci/run

  campaign:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
      - run: scripts/with-z3 cargo build --locked --release
      - name: Test one shard, with a new seed each night
        run: |
          mkdir out
          target/release/mezzo soundness --cases 4000000 --seed ${{ github.run_number }} \
            --shard ${{ matrix.shard }}/${{ strategy.job-total }} --corpus tests/corpus \
            --save out/found-${{ matrix.shard }} --format json > out/${{ matrix.shard }}.json
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: out

  report:
    needs: campaign
    if: ${{ !cancelled() && needs.campaign.result != 'skipped' }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
      - uses: actions/download-artifact@v7
        with:
          path: out
          merge-multiple: true
      - run: scripts/with-z3 cargo run --locked -- merge out/*.json

  packages:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
      - run: scripts/with-z3 scripts/try-packages --install
