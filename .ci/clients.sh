#!/usr/bin/env bash
# Runs a browser, and clients that other people wrote, against a demo server.
set -euo pipefail
# shellcheck source=.ci/server.sh
source .ci/server.sh
# shellcheck disable=SC2119 # With no flags, the demo has its history.
start_demo

# First, because these expect the demo data as it is.
no_proxy=127.0.0.1 python3 -B -m unittest discover --start-directory .ci/clients
node --test --test-concurrency=1 .ci/clients/*.test.js
