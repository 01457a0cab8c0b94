# What the tasks share.

$Root = Split-Path $PSScriptRoot
$Artifacts = Join-Path $Root 'artifacts'
$Manifest = Join-Path $Root 'EdgeSmoothing.psd1'
$global:LASTEXITCODE = 0

# This same PowerShell as a command line. As a .NET tool it has no executable of its own.
$Shell = if ((Split-Path -LeafBase ([Environment]::ProcessPath)) -eq 'dotnet') {
    [Environment]::ProcessPath, (Join-Path $PSHOME 'pwsh.dll'), '-NoProfile', '-NonInteractive'
} else {
    [Environment]::ProcessPath, '-NoProfile', '-NonInteractive'
}

function Invoke-Dotnet {
    dotnet @args
    if ($LASTEXITCODE) { throw "dotnet $($args[0]) failed with exit code $LASTEXITCODE." }
}

function Build-Project([string] $Folder) {
    Write-Host "Building $Folder"
    Invoke-Dotnet msbuild (Join-Path $Root $Folder) -restore -nologo '-p:Configuration=Release' '-verbosity:quiet' '-tl:off' |
        Out-Host
}

function Get-ProjectAssembly([string] $Name) {
    Join-Path $Artifacts "bin/EdgeSmoothing.$Name/release/EdgeSmoothing.$Name.dll"
}

# The module always runs in a child shell: one that has loaded it holds its files and cannot load a newer build.
function Invoke-InNewShell([string] $Script) {
    $program, $options = $Shell
    & $program @options -File (Join-Path $Root $Script) @args
}

function Resolve-Folder([string] $Folder, [string] $Parameter) {
    if (-not $Folder -or -not (Test-Path -LiteralPath $Folder -PathType Container)) {
        throw "$Parameter must name an existing folder, and '$Folder' does not."
    }
    Convert-Path -LiteralPath $Folder
}

# Runs the built xunit suite and returns its counts. A run that fails without a failed test counts as one failure.
function Invoke-Xunit([string] $Filter) {
    $report = Join-Path $Artifacts 'results/xunit.trx'
    Remove-Item -LiteralPath $report -ErrorAction Ignore
    $selection = @(if ($Filter) { '--filter'; "FullyQualifiedName~$Filter" })
    dotnet test (Get-ProjectAssembly Tests) --nologo --logger "trx;LogFileName=$report" `
        --results-directory (Split-Path $report) @selection | Out-Host
    $crashed = [int] ($LASTEXITCODE -ne 0)
    if (-not (Test-Path -LiteralPath $report)) { return @{ Passed = 0; Failed = 1 } }
    $counts = ([xml] (Get-Content -LiteralPath $report -Raw)).TestRun.ResultSummary.Counters
    @{ Passed = [int] $counts.passed; Failed = [Math]::Max([int] $counts.failed, $crashed) }
}

# Runs a folder of Pester tests in a new shell and returns their counts.
function Invoke-PesterSuite([string] $Folder, [string] $Filter) {
    $report = Join-Path (New-Item -ItemType Directory -Force (Join-Path $Artifacts results)) pester.json
    Remove-Item -LiteralPath $report -ErrorAction Ignore
    $pester = Invoke-Dotnet msbuild (Join-Path $Root tests/Unit) '-getProperty:PesterManifest'
    Invoke-InNewShell build/Invoke-Suite.ps1 -Pester $pester -Folder (Join-Path $Root $Folder) -Pattern "*$Filter*.Tests.ps1" -Report $report |
        Out-Host
    if (-not (Test-Path -LiteralPath $report)) { return @{ Passed = 0; Failed = 1 } }
    Get-Content -LiteralPath $report -Raw | ConvertFrom-Json -AsHashtable
}

function Complete-TestRun([hashtable[]] $Results) {
    $passed, $failed = ($Results | Measure-Object -Property Passed, Failed -Sum).Sum
    "$passed passed, $failed failed"
    $global:LASTEXITCODE = [int] ($failed -gt 0 -or $passed -eq 0)
}
