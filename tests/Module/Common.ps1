# Helpers for the Pester files, which dot-source this in BeforeAll.

$Manifest = (Resolve-Path "$PSScriptRoot/../../EdgeSmoothing.psd1").Path

# This same PowerShell as a command line. As a .NET tool it has no executable of its own.
$Self = @([Environment]::ProcessPath) +
    @(if ((Split-Path -LeafBase ([Environment]::ProcessPath)) -eq 'dotnet') { "$PSHOME/pwsh.dll" })

function New-NoisyImage([int] $Seed = 1, [int] $Width = 64, [int] $Height = 48) {
    New-TestImage -Width $Width -Height $Height | Add-ImageNoise -NoiseSigma 15 -Seed $Seed
}

# Moves into a new empty folder.
function Enter-ScratchFolder {
    Set-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive ([guid]::NewGuid()))).FullName
}

function Get-ErrorId($Errors) {
    $Errors | ForEach-Object { $_.FullyQualifiedErrorId.Split(',')[0] }
}

function Get-Hash([string] $Path) {
    (Get-FileHash -LiteralPath $Path).Hash
}

# Starts a script in a new PowerShell in the current folder, with $Manifest set and its output captured.
function Start-NewShell([scriptblock] $Script) {
    $start = [Diagnostics.ProcessStartInfo] @{
        FileName = [Environment]::ProcessPath; WorkingDirectory = $PWD.ProviderPath; RedirectStandardOutput = $true
    }
    if ((Split-Path -LeafBase $start.FileName) -eq 'dotnet') { $start.ArgumentList.Add((Join-Path $PSHOME 'pwsh.dll')) }
    $start.Environment['EDGESMOOTHING_MANIFEST'] = $Manifest
    $text = "`$Manifest = `$env:EDGESMOOTHING_MANIFEST; `$ProgressPreference = 'SilentlyContinue'; $Script"
    '-NoProfile', '-NonInteractive', '-Command', $text | ForEach-Object { $start.ArgumentList.Add($_) }
    [Diagnostics.Process]::Start($start)
}

function Invoke-NewShell([scriptblock] $Script) {
    $process = Start-NewShell $Script
    $process.StandardOutput.ReadToEnd().Trim() -split '\r?\n'
    $process.WaitForExit()
}

# A pipeline in a runspace of its own, so that a test can stop it or read its streams.
function New-Runspace([string] $Script) {
    $shell = [powershell]::Create()
    $null = $shell.AddCommand('Import-Module').AddArgument($Manifest).AddStatement()
    $null = $shell.AddCommand('Set-Location').AddParameter('LiteralPath', $PWD.Path).Invoke()
    $shell.Commands.Clear()
    $shell.AddScript($Script)
}

# Writes a different noisy picture to each path.
function New-Pictures([string[]] $Paths) {
    foreach ($path in $Paths) { New-NoisyImage -Seed (++$script:LastSeed) | Export-Image $path -Force }
}

# The files below a folder, without a batch's records and what it set aside.
function Get-Tree([string] $Folder) {
    Get-ChildItem $Folder -Recurse -File -Force |
        ForEach-Object { [IO.Path]::GetRelativePath("$PWD/$Folder", $_).Replace('\', '/') } |
        Where-Object { $_ -notmatch '(^|/)\.edgesmoothing(/|-replaced/|-backup$)' } | Sort-Object
}

# The hashes of all files below a folder, hidden ones too.
function Get-AllHashes([string] $Folder = '.') {
    (Get-ChildItem $Folder -Recurse -File -Force | Get-FileHash).Hash
}
