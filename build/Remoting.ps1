. "$PSScriptRoot/Emulation.ps1"
Install-DebianPackage openssh-server, openssh-client, iproute2
Build-Module
bash (Join-Path $Root tests/Cluster/remoting.sh) $Root @($Shell | Where-Object { $_ -notlike '-*' })
