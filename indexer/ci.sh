#!/bin/bash
# Type-checks the indexer and runs its tests on a throwaway Postgres, which is installed first if it is missing (Debian,
# as root). The repository must be installed and built. Given a command, runs that against the database instead.
set -euo pipefail
shopt -s extglob
cd "$(dirname "$0")/.."

newest_postgres() { find /usr/lib/postgresql -name initdb -printf '%h\n' 2>/dev/null | sort -V | tail -1 || true; }
if [ -z "$(newest_postgres)" ]; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql-common
  # Debian would otherwise make and start a cluster that outlives this script.
  sed -i 's/^#* *create_main_cluster.*/create_main_cluster = false/' /etc/postgresql-common/createcluster.conf
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql
fi
bin=$(newest_postgres)

npm --prefix indexer run --silent setup

dir=$(mktemp -d)
# Postgres refuses to run as root.
owner=()
if [ "$(id -u)" = 0 ]; then
  chown postgres "$dir"
  owner=(runuser -u postgres --)
fi
postgres() { (cd "$dir" && "${owner[@]}" "$bin/$1" --pgdata "$dir/data" "${@:2}" >/dev/null); }
trap 'postgres pg_ctl stop --mode immediate || true; rm -rf "$dir"' EXIT

port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => (console.log(`${s.address().port}`), s.close()))')
postgres initdb --username indexer --auth trust --encoding UTF8 --locale C --no-sync
postgres pg_ctl start --wait --log "$dir/log" --options "-h 127.0.0.1 -p $port -k $dir"
export TEST_DATABASE_URL="postgres://indexer@127.0.0.1:$port/postgres"

# The indexer runs under the machine's own Node, as it does in a fresh clone. Hardhat needs the pinned one.
INDEXER_NODE=$(type -ap node | grep -v node_modules | head -1)
export INDEXER_NODE PATH="$PWD/node_modules/.bin:$PATH"

if [ $# -gt 0 ]; then
  "$@"
  exit
fi

# The random runs take longer than all the rest together, so they get a core of their own.
hardhat test mocha --no-compile e2e/indexer/random-run.test.ts >"$dir/random.log" 2>&1 &
random=$!
status=0
npm --prefix indexer run --silent typecheck || status=1
hardhat test mocha --no-compile e2e/indexer/!(random-run).test.ts || status=1
wait "$random" || status=1
cat "$dir/random.log"
exit "$status"
