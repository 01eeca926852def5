#!/usr/bin/env bash
# Runs a command with the real parts that the tests need: the packages, Chromium, a Docker engine, three images,
# Compose and a registry.
#   with-parts.sh [--engine-optional] COMMAND...
# It uses what it finds. As root on Debian it installs what is missing, and runs a private engine for as long as the
# command takes. Elsewhere it names what is missing.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/debian.sh

engine_needed=true
if [[ ${1:-} == --engine-optional ]]; then
  engine_needed=false
  shift
fi

provide_packages() {
  [[ node_modules/.package-lock.json -nt package-lock.json ]] && return
  tell "installing the npm packages"
  npm ci >&2
}

provide_browser() {
  local name
  for name in chromium chromium-browser google-chrome-stable google-chrome; do
    command -v "$name" >/dev/null && return
  done
  if can_install; then
    install_packages chromium
  else
    missing "Chromium is not on PATH; install it with your package manager" true
  fi
}

provide_engine() {
  if ! docker info >/dev/null 2>&1; then
    if ! can_install; then
      missing "no Docker engine answers; start one, or set DOCKER_HOST" "$engine_needed"
      return
    fi
    command -v dockerd >/dev/null || install_packages docker.io
    if ! start_private_engine; then
      missing "the private Docker engine did not start" "$engine_needed"
      return
    fi
  fi
  bash scripts/test-images.sh
  provide_docker_tools
}

# The tests try each Compose and each way to BuildKit that is here. Debian has Compose 1, and a client from before buildx.
provide_docker_tools() {
  if can_install && ! { command -v docker-compose && command -v docker-registry; } >/dev/null; then
    install_packages docker-compose docker-registry
  fi
  if docker compose version &>/dev/null || ! command -v micromamba >/dev/null; then return; fi
  local dir=$PWD/node_modules/.cache/docker-plugins
  if [[ ! -d $dir/cli-plugins ]]; then
    tell "installing Compose 2 and buildx from conda-forge"
    micromamba create --quiet --yes --prefix "$dir" --channel conda-forge docker-compose=2 docker-buildx >&2 || return 0
    mkdir "$dir/cli-plugins"
    ln -s ../bin/docker-compose ../bin/docker-buildx "$dir/cli-plugins"
  fi
  export PWLABS_TEST_PLUGINS=$dir/cli-plugins
}

# Outside CI the tests that need a missing part are skipped.
missing() {
  tell "$1"
  if [[ $2 == true && -n ${CI:-} ]]; then exit 2; fi
}

start_private_engine() {
  engine_dir=$(mktemp -d)
  export DOCKER_HOST=unix://$engine_dir/socket
  tell "starting a private Docker engine in $engine_dir"
  # It leaves the firewall and routing alone, and publishes ports on loopback. Its own session keeps a Ctrl-C from
  # stopping it before the command has removed its containers.
  setsid dockerd --host="$DOCKER_HOST" --pidfile="$engine_dir/pid" \
    --data-root="$engine_dir/data" --exec-root="$engine_dir/exec" \
    --ip=127.0.0.1 --iptables=false --ip-forward=false --ip-masq=false </dev/null &>"$engine_dir/log" &
  engine_pid=$!
  trap stop_private_engine EXIT
  local deadline=$((SECONDS + 60))
  until docker info &>/dev/null; do
    if ((SECONDS > deadline)) || ! kill -0 "$engine_pid" 2>/dev/null; then
      tail -n 5 "$engine_dir/log" >&2
      return 1
    fi
    sleep 0.25
  done
  # This engine has no image of Ryuk. Inside a container, Testcontainers would take the bridge's gateway for the host.
  export TESTCONTAINERS_RYUK_DISABLED=true TESTCONTAINERS_HOST_OVERRIDE=127.0.0.1
}

stop_private_engine() {
  tell "stopping the private Docker engine"
  kill "$engine_pid" 2>/dev/null || true
  wait "$engine_pid" || true
  # The engine leaves some mounts behind.
  awk -v dir="$engine_dir/" 'index($2, dir) == 1 { print $2 }' /proc/mounts | sort -r | xargs -r umount || true
  rm -rf --one-file-system "$engine_dir" || true
}

provide_packages
provide_browser
provide_engine
PATH=$PWD/node_modules/.bin:$PATH "$@"
