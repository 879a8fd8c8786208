# What the scripts of this folder share. It moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Tools that are not Debian's are kept here between runs, where the tests look for them.
CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/ulam"

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
  local missing=() package
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Unpacks one program from a package of Node on npm: install_node <package@version> <program> <folder>
install_node() {
  local package=$1 program=$2 folder=$3 tarball
  [ "$(cat "$folder/complete" 2>/dev/null)" != "$package" ] || return 0
  rm -rf "$folder"
  mkdir -p "$folder"
  tarball=$(npm pack --loglevel=error --pack-destination "$folder" "$package")
  tar -xzf "$folder/$tarball" -C "$folder" --strip-components 2 "package/bin/$program"
  rm "$folder/$tarball"
  echo "$package" >"$folder/complete"
}
