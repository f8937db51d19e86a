#!/usr/bin/env bash
# Times the product beside axum, in-process.
# Usage: benches/scripts/axum.sh [FILTER...]
set -euo pipefail
cd "$(dirname "$0")/../.."

benches/scripts/extra.sh --bin versus-axum
target/release/versus-axum "$@"
