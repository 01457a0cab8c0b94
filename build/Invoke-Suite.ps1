# Runs the Pester tests against the built module and writes their counts to a JSON file.
param([string] $Pester, [string] $RivalImageSharp, [string] $Folder, [string] $Pattern, [string] $Report)

$ErrorActionPreference = 'Stop'
Import-Module $Pester
Import-Module "$PSScriptRoot/../EdgeSmoothing.psd1"
$ErrorActionPreference = 'Continue'
$ProgressPreference = 'SilentlyContinue'

$env:EDGESMOOTHING_TEST_RIVAL = Convert-Path -LiteralPath $RivalImageSharp
"PowerShell $($PSVersionTable.PSVersion) on .NET $([Environment]::Version)"

$Report = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Report)
$counts = @{ Passed = 0; Failed = 0 }
$files = @(Get-ChildItem -LiteralPath $Folder | Where-Object Name -Like $Pattern)
if ($files) {
    $result = Invoke-Pester -Path $files.FullName -PassThru
    $counts.Passed = $result.PassedCount
    $counts.Failed = $result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount
}
$counts | ConvertTo-Json | Set-Content -LiteralPath $Report
