#!/usr/bin/env bash
# Runs three nodes of the auction house on a PostgreSQL of their own, all on loopback, until Ctrl-C.
# A node that ends is started again. Nothing is kept. The ports are PORT+1 to PORT+4, by default from 8081.
set -euo pipefail
cd "$(dirname "$0")"

port=${PORT:-8080}
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
database_port=$((port + 4))

fail() {
  echo "$*" >&2
  exit 1
}

jar=$(find target -maxdepth 1 -name 'sample-app-*.jar' 2>/dev/null | head -1) || true
[ -n "$jar" ] || fail "Build the sample first: mvn -q -pl sample-app -am package -DskipTests"
"$java" -version 2>&1 | grep -Eq 'version "(2[1-9]|[3-9][0-9])' || fail "Set JAVA_HOME to a JDK 21 or later."
initdb=$(command -v initdb || find /usr/lib/postgresql -name initdb 2>/dev/null | sort -V | tail -1) || true
[ -n "$initdb" ] || fail "Install PostgreSQL. On Debian: apt-get install postgresql"

is_open() {
  (exec 3<>"/dev/tcp/127.0.0.1/$1") 2>/dev/null
}

for taken in $(seq $((port + 1)) "$database_port"); do
  ! is_open "$taken" || fail "Port $taken is in use. Choose others, as in: PORT=9080 $0"
done

# PostgreSQL refuses to run as root.
as_owner() {
  if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

data=$(mktemp -d)
pg_ctl=$(dirname "$initdb")/pg_ctl
pids=() # of nodes 1 to 3

stop() {
  trap '' INT TERM
  for index in 3 2 1; do
    if kill "${pids[index]:-}" 2>/dev/null; then wait "${pids[index]}" || true; fi
  done
  as_owner "$pg_ctl" stop -D "$data/postgres" -m immediate >/dev/null 2>&1 || true
  rm -rf "$data"
}
trap stop EXIT
trap 'exit 0' INT TERM

# Waits for the last process that was started to open a port.
await() {
  until is_open "$1"; do
    kill -0 $! 2>/dev/null || fail "$(tail -30 "$2")"
    sleep 0.2
  done
}

secret() {
  od -An -N24 -tx1 /dev/urandom | tr -d ' \n'
}
ACTOR_NETWORK_COOKIE=$(secret)
SPRING_DATASOURCE_PASSWORD=$(secret)
export ACTOR_NETWORK_COOKIE SPRING_DATASOURCE_PASSWORD

echo "$SPRING_DATASOURCE_PASSWORD" >"$data/password"
[ "$(id -u)" != 0 ] || chown -R postgres "$data"
as_owner "$initdb" -D "$data/postgres" -U auctions --pwfile "$data/password" -A scram-sha-256 -E UTF8 --locale C >/dev/null
as_owner "$pg_ctl" start -D "$data/postgres" -l "$data/postgres.log" -o "-h 127.0.0.1 -p $database_port -k ''" >/dev/null

start_node() {
  set -m # so that Ctrl-C reaches only this script, which stops the nodes before the database
  "$java" -jar "$jar" --spring.profiles.active=postgresql-cluster --actor.node.name="house-$1@localhost" \
    --server.port=$((port + $1)) --spring.datasource.username=auctions \
    --spring.datasource.url="jdbc:postgresql://127.0.0.1:$database_port/postgres" "${options[@]}" \
    >>"$data/house-$1.log" 2>&1 </dev/null &
  pids[$1]=$!
  set +m
  await $((port + $1)) "$data/house-$1.log"
  echo "Node $1 is open at http://127.0.0.1:$((port + $1)) as process $!"
}

options=(--spring.main.banner-mode=off "$@")
echo "PostgreSQL is on port $database_port, and the logs are in $data"
while true; do
  # One at a time, since the first makes the tables.
  for node in 1 2 3; do
    kill -0 "${pids[node]:-}" 2>/dev/null || start_node "$node"
  done
  sleep 1
done
