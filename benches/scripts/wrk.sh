#!/usr/bin/env bash
# Loads the product and idiomatic actix in turn over loopback, and prints requests per second as
# the median (lowest-highest) of the rounds. With the defaults it stops after 90 seconds.
# Usage: [ROUNDS=5] [DURATION=3] benches/scripts/wrk.sh [WORKLOAD...]
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/../.."
command -v wrk >/dev/null || { echo "wrk is needed: apt-get install wrk" >&2; exit 1; }

rounds=${ROUNDS:-5}
seconds=${DURATION:-3}
[ $# -gt 0 ] || set -- query form json-1kb
benches/scripts/extra.sh --bin serve
mkdir -p target/wrk
script=target/wrk/request.lua

rate() {
    local report
    report=$(wrk --threads 1 --connections 32 --duration "${seconds}s" --script "$script" "$1")
    if grep -E 'Non-2xx|Socket errors' <<<"$report" >&2; then
        return 1
    fi
    awk '/^Requests\/sec/ { print $2 }' <<<"$report"
}

# spread FORMAT NUMBER...
spread() {
    printf '%s\n' "${@:2}" | sort -g | awk -v format="$1 ($1-$1)" '
        { sorted[NR] = $1 }
        END { printf format, (sorted[int((NR + 1) / 2)] + sorted[int(NR / 2) + 1]) / 2, sorted[1], sorted[NR] }'
}

echo '| Workload | Product, requests/s | Idiomatic actix, requests/s | Same-round ratio of rates |'
echo '|---|--:|--:|--:|'
for workload in "$@"; do
    # The server stops when its input closes, so it cannot outlive this script.
    coproc server { exec target/release/serve "$workload" "$script"; }
    server_id=$!
    server_input=${server[1]}
    read -r product_url idiomatic_url <&"${server[0]}"

    products=() idiomatics=() ratios=()
    for ((round = 0; round < rounds; round++)); do
        if ((round % 2 == 0)); then
            product=$(rate "$product_url")
            idiomatic=$(rate "$idiomatic_url")
        else
            idiomatic=$(rate "$idiomatic_url")
            product=$(rate "$product_url")
        fi
        products+=("$product")
        idiomatics+=("$idiomatic")
        ratios+=("$(awk "BEGIN { print $product / $idiomatic }")")
    done
    exec {server_input}>&-
    wait "$server_id"

    echo "| $workload | $(spread %.0f "${products[@]}") | $(spread %.0f "${idiomatics[@]}")" \
        "| $(spread %.2f "${ratios[@]}") |"
done
