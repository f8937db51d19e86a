#!/usr/bin/env bash
# Counts instructions per request with callgrind, which a busy machine does not disturb.
# The profiles stay in target/callgrind, for callgrind_annotate.
# Usage: [REQUESTS=100] benches/scripts/instructions.sh [FILTER...]
set -euo pipefail
cd "$(dirname "$0")/../.."
command -v valgrind >/dev/null || { echo "valgrind is needed: apt-get install valgrind" >&2; exit 1; }

requests=${REQUESTS:-100}
cargo build -p benches --profile bench --target-dir target --bins
mkdir -p target/callgrind

instructions() {
    local profile="target/callgrind/$1.$2"
    valgrind --quiet --tool=callgrind --toggle-collect='*Batch*::measure' \
        --callgrind-out-file="$profile" target/release/repeat "$1" "$2" "$requests"
    awk -v requests="$requests" '/^totals:/ { printf "%d", $2 / requests }' "$profile"
}

printf '%-20s %10s %10s %6s\n' workload product baseline ratio
for workload in $(target/release/allocations "$@" | cut -d' ' -f1); do
    product=$(instructions "$workload" product)
    baseline=$(instructions "$workload" baseline)
    echo "$workload $product $baseline" | awk '{ printf "%-20s %10d %10d %6.2f\n", $1, $2, $3, $2 / $3 }'
done
