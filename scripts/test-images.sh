#!/usr/bin/env bash
# Gives the Docker engine the images that the tests and the demo use, where it lacks them. As root on Debian they are
# assembled from Debian's own programs, so that no registry is needed; elsewhere they derive from the official images.
set -euo pipefail
source "$(dirname "$0")/debian.sh"

BUSYBOX=pwlabs-test/busybox:1 REDIS=pwlabs-test/redis:7 POSTGRES=pwlabs-test/postgres:15
docker image inspect $BUSYBOX $REDIS $POSTGRES &>/dev/null && exit
tell "making the images $BUSYBOX, $REDIS and $POSTGRES"

if ! can_install; then
  derive() { printf '%s\n' "${@:2}" | docker build --quiet --tag "$1" - >/dev/null; }
  derive $BUSYBOX 'FROM busybox:1' 'CMD ["sleep", "3600"]'
  derive $REDIS 'FROM redis:7-alpine'
  derive $POSTGRES 'FROM postgres:15-alpine' 'ENV POSTGRES_HOST_AUTH_METHOD=trust' 'USER postgres'
  exit
fi

if ! { dpkg -s busybox-static redis-server && compgen -G '/usr/lib/postgresql/*/bin/initdb'; } &>/dev/null; then
  install_packages busybox-static redis-server postgresql
fi
pg=$(printf '%s\n' /usr/lib/postgresql/* | sort -V | tail -n 1)
rootfs=$(mktemp -d)
trap 'rm -rf "$rootfs"' EXIT

# Copies programs, with the libraries that they load, to the same paths in the image.
add_programs() {
  { printf '%s\n' "$@" && ldd "$@" | awk '/^\t/ { for (i = 1; i <= NF; i++) if ($i ~ /^\//) print $i }'; } |
    sort -u | xargs cp --parents --dereference --target-directory="$rootfs"
}

# snapshot TAG INSTRUCTION...: the files so far become an image.
snapshot() {
  local instructions=("ENV PATH=/bin:/usr/bin:$pg/bin" "${@:2}")
  tar --create --directory="$rootfs" . | docker import "${instructions[@]/#/--change=}" - "$1" >/dev/null
}

install -d -m 755 "$rootfs" "$rootfs/bin" "$rootfs/etc"
install -d -m 1777 "$rootfs/tmp"
install /bin/busybox "$rootfs/bin"
/bin/busybox --list | grep -vx busybox | while read -r name; do ln -s busybox "$rootfs/bin/$name"; done
printf '%s\n' root:x:0:0::/:/bin/sh postgres:x:999:999::/tmp:/bin/sh >"$rootfs/etc/passwd"
printf '%s\n' root:x:0: postgres:x:999: >"$rootfs/etc/group"
snapshot $BUSYBOX 'USER root' 'CMD ["sleep", "3600"]'

add_programs /usr/bin/redis-server /usr/bin/redis-cli
snapshot $REDIS 'USER root' 'CMD ["redis-server", "--save", "", "--protected-mode", "no"]'

add_programs "$pg"/bin/{postgres,initdb,psql,pg_isready}
tar --create --directory=/ "${pg#/}/lib" usr/share/postgresql usr/share/zoneinfo | tar --extract --directory="$rootfs"
cat >"$rootfs/bin/start-postgres" <<'SCRIPT'
#!/bin/sh -e
export PGDATA=/tmp/data
if [ ! -d $PGDATA ]; then
  initdb --no-sync --auth=trust >/dev/null
  echo 'host all all all trust' >>$PGDATA/pg_hba.conf
fi
exec postgres -c listen_addresses=0.0.0.0 -c unix_socket_directories=/tmp
SCRIPT
chmod 755 "$rootfs/bin/start-postgres"
snapshot $POSTGRES 'USER postgres' 'ENV PGHOST=/tmp' 'CMD ["start-postgres"]'
