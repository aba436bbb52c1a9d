#!/usr/bin/env bash
# Runs clients that other people wrote against a demo server.
set -euo pipefail
# shellcheck source=.ci/server.sh
source .ci/server.sh

node --test .ci/clients/ketting.test.js
