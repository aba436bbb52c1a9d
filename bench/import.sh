#!/usr/bin/env bash
# Imports N and then ten times N homes from CSV into empty local stores, and prints the time and
# peak memory of each. Usage: bench/import.sh BINARY [N]. It needs GNU time.
set -euo pipefail
binary=$1
rows=${2:-100000}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for count in "$rows" $((rows * 10)); do
    seq "$count" | awk 'BEGIN { print "propertyReference,address,postcode" }
        { printf "%08d,%d Invented Road,E%d %dAA\n", $1, $1 % 200, $1 % 97 + 1, $1 % 9 }' >"$scratch/homes.csv"
    /usr/bin/time --append --output "$scratch/runs" --format "$count %e %M" \
        "$binary" import properties "$scratch/homes.csv" --data "$scratch/$count"
done

awk '{ printf "%d rows: %.1f s, %.0f MB\n", $1, $2, $3 / 1024; seconds[NR] = $2 }
    END { printf "ten times the rows took %.1f times as long\n", seconds[2] / seconds[1] }' "$scratch/runs"
