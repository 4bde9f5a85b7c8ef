#!/bin/sh
# Installs a simulator where it is missing, and says so. Usage: install-simulator.sh NAME
set -eu

have() { command -v "$1" >/dev/null 2>&1; }

case "$1" in
ngspice)
    have "${MODELGEN_NGSPICE:-ngspice}" && exit 0
    debian=ngspice
    ;;
libngspice)
    # PySpice loads the library by the plain name that the development package provides.
    for library in /usr/lib*/libngspice.so /usr/lib/*/libngspice.so /usr/local/lib/libngspice.* \
        /opt/homebrew/lib/libngspice.dylib; do
        [ -e "$library" ] && exit 0
    done
    debian=libngspice0-dev
    ;;
meep)
    /usr/bin/python3 -c 'import meep, matplotlib' >/dev/null 2>&1 && exit 0
    debian="python3-meep python3-matplotlib"
    ;;
openems)
    have openEMS && exit 0
    debian=openems
    ;;
octave)
    have octave-cli && octave-cli --norc --eval 'pkg load openems csxcad' >/dev/null 2>&1 && exit 0
    debian="octave octave-openems"
    ;;
*)
    echo "unknown simulator: $1" >&2
    exit 2
    ;;
esac

if have apt-get; then
    root=$([ "$(id -u)" -eq 0 ] || echo sudo)
    echo "$1 is missing; installing it with: ${root:+sudo }apt-get install $debian"
    $root apt-get update -qq
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $debian >/dev/null
elif have brew && [ "${1#lib}" = ngspice ]; then
    echo "$1 is missing; installing it with: brew install $1"
    brew install "$1"
else
    echo "$1 is missing; install it with your system's package manager, then run make again" >&2
    exit 3
fi
