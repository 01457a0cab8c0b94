#!/usr/bin/env bash
# Runs a Windows program under Wine, with its output on ours.
# pwsh.exe does nothing without a console, and Wine gives it one only if its input is a terminal, which script provides.
set -euo pipefail

exec 3>&1
SHELL=$BASH script --quiet --return --command "stty rows 50 cols 200; /usr/lib/wine/wine64 ${*@Q} 2>&1 | cat >&3" \
    /dev/null </dev/null >/dev/null
