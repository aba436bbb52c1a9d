#!/usr/bin/env bash
# Sends what schemathesis makes of /openapi.json to a demo server. The argument is how many
# examples each route gets.
set -euo pipefail
# shellcheck source=.ci/server.sh
source .ci/server.sh
start_demo --no-history

read -r REPAIR ORDER < <(
    curl --silent --noproxy '*' "$CIVICLINE_URL/v1/repairs" -H 'x-api-key: demo-repairs-client' \
        --data @functions/repair-create/src/sample.json | grep -oP '(repairRequest|workOrder)Reference":"\K\d+' | xargs
)
export REPAIR="${REPAIR:?}" ORDER="${ORDER:?}"
cp .ci/schemathesis.toml "$scratch"
cd "$scratch"
fuzz() {
    no_proxy=127.0.0.1 schemathesis run "$CIVICLINE_URL/openapi.json" --seed 1 --max-examples "$examples" \
        --phases examples,fuzzing --max-redirects 0 --generation-database none --suppress-health-check all --warnings off \
        --checks not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance "$@"
}

examples=${1:-5}
fuzz --include-tag site
for service in locate issues repairs registry; do
    fuzz --include-tag "$service" --include-tag "$service-staff" --header "x-api-key: demo-$service-staff"
done
