# Shared by the set-up scripts: what they may install, and how.

tell() {
  echo "set-up: $*" >&2
}

can_install() {
  [[ $EUID == 0 ]] && grep -qsx 'ID=debian' /etc/os-release
}

install_packages() {
  tell "installing with apt-get: $*"
  apt-get -qq update >&2
  DEBIAN_FRONTEND=noninteractive apt-get -qq --yes --no-install-recommends install "$@" >/dev/null
}
