# What the tasks share.

$Root = Split-Path $PSScriptRoot
$Artifacts = Join-Path $Root 'artifacts'
$Manifest = Join-Path $Root 'EdgeSmoothing.psd1'
$Version = (Import-PowerShellDataFile -LiteralPath $Manifest).ModuleVersion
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
    Invoke-Dotnet msbuild (Join-Path $Root $Folder) -restore -nologo '-p:Configuration=Release' '-v:quiet' '-tl:off' | Out-Host
}

# The assemblies into bin/, and the help into en-US/ unless it is newer than all that it is made from.
function Build-Module {
    Build-Project src/Cmdlets
    $help = Join-Path $Root 'en-US/EdgeSmoothing.Cmdlets.dll-Help.xml'
    $sources = Get-ChildItem -LiteralPath "$Root/docs", "$Root/build/help", "$Root/bin" -Recurse
    if ($sources | Where-Object LastWriteTimeUtc -GT ([IO.File]::GetLastWriteTimeUtc($help))) {
        Write-Host 'Writing the help'
        Invoke-InNewShell build/help/Write-Help.ps1 -Manifest $Manifest -Docs "$Root/docs" -Output (Split-Path $help)
        if ($LASTEXITCODE) { throw 'The help could not be written.' }
    }
}

# Builds version 1.0.0 from the history, once, and returns its manifest.
function Build-FirstRelease {
    $folder = Join-Path $Artifacts 'first-release'
    if (-not (Test-Path -LiteralPath "$folder/bin/EdgeSmoothing.Cmdlets.dll")) {
        $null = New-Item $folder -ItemType Directory -Force
        git -C $Root archive 5d8e82d --output "$folder.zip"
        if ($LASTEXITCODE) { throw 'Version 1.0.0 is not in this clone''s history.' }
        Expand-Archive -LiteralPath "$folder.zip" -DestinationPath $folder -Force
        Build-Project artifacts/first-release/src/Cmdlets
    }
    Join-Path $folder 'EdgeSmoothing.psd1'
}

# Copies what a user's machine needs into a new folder.
function Copy-Module([string] $Destination) {
    $null = [IO.Directory]::CreateDirectory($Destination)
    'EdgeSmoothing.psd1', 'bin', 'en-US', 'LICENSE', 'THIRD-PARTY-NOTICES.txt' |
        ForEach-Object { Copy-Item -LiteralPath (Join-Path $Root $_) -Destination $Destination -Recurse }
}

function Get-ProjectAssembly([string] $Name) {
    Join-Path $Artifacts "bin/EdgeSmoothing.$Name/release/EdgeSmoothing.$Name.dll"
}

# The module always runs in a child shell: one that has loaded it holds its files and cannot load a newer build.
function Invoke-InNewShell([string] $Script) {
    $program, $options = $Shell
    & $program @options -File (Join-Path $Root $Script) @args
}

function Invoke-WithEnvironment([hashtable] $Variables, [scriptblock] $Action) {
    $saved = @{}
    try {
        foreach ($name in $Variables.Keys) {
            $saved[$name] = [Environment]::GetEnvironmentVariable($name)
            [Environment]::SetEnvironmentVariable($name, $Variables[$name])
        }
        & $Action
    } finally {
        foreach ($name in $saved.Keys) { [Environment]::SetEnvironmentVariable($name, $saved[$name] ?? [NullString]::Value) }
    }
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

# Runs a folder of Pester tests in a new shell and returns their counts. Restoring tests/Unit fetches what they need.
function Invoke-PesterSuite([string] $Folder, [string] $Filter) {
    $report = Join-Path (New-Item -ItemType Directory -Force (Join-Path $Artifacts results)) pester.json
    Remove-Item -LiteralPath $report -ErrorAction Ignore
    Invoke-Dotnet restore (Join-Path $Root tests/Unit) --verbosity quiet | Out-Host
    $packages = (Invoke-Dotnet msbuild (Join-Path $Root tests/Unit) '-getProperty:PesterManifest,RivalImageSharp' |
            ConvertFrom-Json).Properties
    Invoke-InNewShell build/Invoke-Suite.ps1 -Pester $packages.PesterManifest -RivalImageSharp $packages.RivalImageSharp `
        -Folder (Join-Path $Root $Folder) -Pattern "*$Filter*.Tests.ps1" -Report $report | Out-Host
    if (-not (Test-Path -LiteralPath $report)) { return @{ Passed = 0; Failed = 1 } }
    Get-Content -LiteralPath $report -Raw | ConvertFrom-Json -AsHashtable
}

function Complete-TestRun([hashtable[]] $Results) {
    $passed, $failed = ($Results | Measure-Object -Property Passed, Failed -Sum).Sum
    "$passed passed, $failed failed"
    $global:LASTEXITCODE = [int] ($failed -gt 0 -or $passed -eq 0)
}
