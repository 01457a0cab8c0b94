#!/usr/bin/env bash
# Runs a Windows program under Wine, with its output on ours, less Wine's remark at every start that drive Z: has no label.
# pwsh.exe does nothing without a console, and Wine gives it one only if its input is a terminal, which script provides.
set -euo pipefail

exec 3>&1
command="stty rows 50 cols 200; /usr/lib/wine/wine64 ${*@Q} 2>&1 | sed -u '/^wine: .*volume label/d' >&3"
SHELL=$BASH script --quiet --return --command "$command" /dev/null </dev/null >/dev/null
