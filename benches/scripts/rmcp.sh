#!/usr/bin/env bash
# Compares the server's CPU time for one tool call with that of rmcp's stateless server, on loopback.
set -euo pipefail
cd "$(dirname "$0")/../.."

benches/scripts/extra.sh --bin versus-rmcp --features rmcp
target/release/versus-rmcp
