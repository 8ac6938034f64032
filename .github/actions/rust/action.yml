name: Rust
description: One fixed toolchain, as each new clippy has new warnings, and a cache of the dependencies.

runs:
  using: composite
  steps:
    - shell: bash
      run: |
        rustup toolchain install 1.95.0 --profile minimal --component clippy,rustfmt
        rustup default 1.95.0
    - uses: actions/cache@v5
      with:
        path: |
          ~/.cargo/bin/cargo-fuzz
          ~/.cargo/registry
          target
          fuzz/target
        key: ${{ runner.os }}-${{ github.job }}-${{ hashFiles('**/Cargo.lock', '.github/actions/rust/action.yml') }}
