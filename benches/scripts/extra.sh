#!/usr/bin/env bash
# Builds the programs of benches/extra into target/release, with the workspace's versions.
# Usage: benches/scripts/extra.sh [CARGO BUILD OPTIONS]
set -euo pipefail
cd "$(dirname "$0")/../.."

[ benches/extra/Cargo.lock -nt Cargo.lock ] || cp Cargo.lock benches/extra/Cargo.lock
cargo build --manifest-path benches/extra/Cargo.toml --target-dir target --profile bench "$@"
