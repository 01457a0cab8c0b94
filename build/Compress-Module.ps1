param([Parameter(Mandatory)] [string] $Module, [Parameter(Mandatory)] [string] $Output)

$ErrorActionPreference = 'Stop'
Compress-PSResource -Path $Module -DestinationPath $Output
