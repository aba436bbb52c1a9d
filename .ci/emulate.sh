#!/usr/bin/env bash
# Runs each real Lambda binary on its events under AWS's runtime interface emulator, which ships
# inside the SAM CLI and needs no container.
set -euo pipefail
# shellcheck source=.ci/server.sh
source .ci/server.sh
start_demo --no-history

rapid=$(python3 -c 'import samcli, os; print(os.path.dirname(samcli.__file__))')/local/rapid
emulator=$rapid/aws-lambda-rie-$(uname -m | sed s/aarch64/arm64/)
chmod +x "$emulator"
export AWS_ENDPOINT_URL_DYNAMODB=$CIVICLINE_STORE

# emulate FUNCTION [EVENT EXPECTED]...: each event's reply must contain its expected text.
emulate() {
    local function=$1 port api_port address reply
    shift
    read -r port api_port < <(free_ports)
    address=127.0.0.1:$port
    "$emulator" --runtime-interface-emulator-address "$address" \
        --runtime-api-address "127.0.0.1:$api_port" "$binaries/$function" &>"$scratch/$function.log" &
    started+=($!)
    wait_for "http://$address"
    while (($#)); do
        reply=$(curl --silent --show-error --noproxy '*' --data-binary "@events/$function.$1.json" \
            "http://$address/2015-03-31/functions/function/invocations")
        if [[ $reply != *"$2"* ]]; then
            echo "$function.$1: expected $2 in: $reply" >&2
            cat "$scratch/$function.log" >&2
            exit 1
        fi
        echo "$function.$1: ok"
        shift 2
    done
}

emulate single-response accepted '"statusCode":204' refused '"statusCode":409'
emulate batch-response accepted compliant refused '"statusCode":409'
emulate issue-create accepted '"statusCode":201' refused '"statusCode":400'
emulate repair-create accepted '"statusCode":201' refused '"statusCode":400'
emulate offender-search accepted DEMO-1 refused '"statusCode":422'
emulate locate-api index '"statusCode":200'
emulate issue-api index '"statusCode":200'
emulate repair-api index '"statusCode":200'
emulate registry-api index '"statusCode":200'
emulate site health '"statusCode":200'
emulate stream-worker purge '"batchItemFailures":[]' bounce '"batchItemFailures":[]'
emulate sweeper minute '"due":'
