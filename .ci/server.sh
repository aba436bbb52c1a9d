# shellcheck shell=bash
# For scripts that start servers. Every process in `started` is ended on exit.

binaries=${CARGO_TARGET_DIR:-$PWD/target}/debug
scratch=$(mktemp -d)
started=()
trap 'kill "${started[@]}" 2>/dev/null || true; rm -rf "$scratch"' EXIT

# Prints two, which differ because both are held at once.
free_ports() {
    python3 -c 'from socket import create_server
held = [create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(server.getsockname()[1] for server in held))'
}

wait_for() {
    curl --silent --noproxy '*' --retry 30 --retry-delay 1 --retry-connrefused --output /dev/null "$1"
}

# Any arguments are further flags of `serve`.
start_demo() {
    local port store_port
    read -r port store_port < <(free_ports)
    "$binaries/civicline" serve --demo --data "$scratch/store" --port "$port" \
        --dynamodb-port "$store_port" "$@" >/dev/null 2>"$scratch/server.log" &
    started+=($!)
    export CIVICLINE_URL=http://127.0.0.1:$port CIVICLINE_STORE=http://127.0.0.1:$store_port
    export CIVICLINE_PHOTOS=$scratch/store/photos CIVICLINE_BINARIES=$binaries
    wait_for "$CIVICLINE_URL"
}
