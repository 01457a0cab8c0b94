# What the Windows and Arm64 tasks share: laying out .NET, PowerShell and the xunit suite for another platform.

function Install-DebianPackage([string[]] $Names) {
    if (-not (Get-Command dpkg-query -ErrorAction Ignore)) { throw "This task needs Debian, and its packages $Names." }
    $states = dpkg-query --show '--showformat=${db:Status-Status}\n' @Names 2>$null
    if (@($states | Where-Object { $_ -eq 'installed' }).Count -eq $Names.Count) { return }
    Invoke-WithEnvironment @{ DEBIAN_FRONTEND = 'noninteractive' } {
        apt-get update -qq
        apt-get install -y -qq --no-install-recommends @Names | Out-Null
    }
    if ($LASTEXITCODE) { throw "These packages could not be installed, which takes root: $Names." }
}

# An executable that starts an assembly. The SDK makes one by writing the assembly's name over a mark in a template.
function New-Launcher([string] $Template, [string] $Path, [string] $Assembly) {
    $mark = [Convert]::ToHexString([Security.Cryptography.SHA256]::HashData([byte[]] [char[]] 'foobar')).ToLowerInvariant()
    $text = [IO.File]::ReadAllText($Template, [Text.Encoding]::Latin1).Replace($mark, $Assembly.PadRight($mark.Length, "`0"))
    [IO.File]::WriteAllBytes($Path, [Text.Encoding]::Latin1.GetBytes($text))
    chmod +x $Path
}

# Fills a new folder with dotnet/, pwsh/ and xunit/ for a platform such as win-x64, and returns it.
function New-Guest([string] $Platform) {
    $project = (Join-Path $Root tests/Platforms/Packs.proj), "-p:Guest=$Platform"
    Invoke-Dotnet restore @project --verbosity quiet | Out-Host
    $known = (Invoke-Dotnet msbuild @project '-getProperty:NuGetPackageRoot,PackVersion,RunnerVersion,ShellVersion' |
            ConvertFrom-Json).Properties
    $packages, $runtime, $forWindows = $known.NuGetPackageRoot, $known.PackVersion, ($Platform -like 'win-*')
    $guest = Join-Path $Artifacts "platforms/$Platform"
    Remove-Item -LiteralPath $guest -Recurse -Force -ErrorAction Ignore

    foreach ($framework in @('Microsoft.NETCore.App'; if ($forWindows) { 'Microsoft.WindowsDesktop.App' })) {
        $pack = "$packages/$($framework.ToLowerInvariant()).runtime.$Platform/$runtime/runtimes/$Platform"
        Get-ChildItem -LiteralPath "$pack/native", "$pack/lib/net10.0" -File |
            Copy-Item -Destination (New-Item -ItemType Directory "$guest/dotnet/shared/$framework/$runtime")
    }
    Get-ChildItem -LiteralPath "$guest/dotnet/shared/Microsoft.NETCore.App/$runtime" -Filter '*hostfxr.*' |
        Copy-Item -Destination (New-Item -ItemType Directory "$guest/dotnet/host/fxr/$runtime")

    $extension = $forWindows ? '.exe' : ''
    $template = "$packages/microsoft.netcore.app.host.$Platform/$runtime/runtimes/$Platform/native/apphost$extension"
    $tool = "$packages/powershell/$($known.ShellVersion)/tools/net10.0/any"
    Copy-Item -LiteralPath "$tool/$($forWindows ? 'win' : 'unix')" -Destination "$guest/pwsh" -Recurse
    if (-not $forWindows) { New-Launcher $template "$guest/pwsh/pwsh" pwsh.dll }

    # Without a list of dependencies, the runner finds every assembly that lies beside it.
    Copy-Item -LiteralPath (Split-Path (Get-ProjectAssembly Tests)) -Destination "$guest/xunit" -Recurse
    Get-ChildItem -LiteralPath "$packages/xunit.runner.console/$($known.RunnerVersion)/tools/net6.0" -Filter *.dll |
        Copy-Item -Destination "$guest/xunit"
    Copy-Item -LiteralPath "$guest/xunit/EdgeSmoothing.Tests.runtimeconfig.json" "$guest/xunit/xunit.console.runtimeconfig.json"
    New-Launcher $template "$guest/xunit/xunit.console$extension" xunit.console.dll
    $guest
}

# Runs the xunit suite through an emulator, and returns its counts.
function Invoke-GuestXunit([string] $Guest, [string[]] $Emulator, [string[]] $Options) {
    $program, $arguments = $Emulator
    Push-Location -LiteralPath "$Guest/xunit"
    try {
        $runner = (Get-Item xunit.console, xunit.console.exe -ErrorAction Ignore).FullName
        & $program @($arguments) $runner EdgeSmoothing.Tests.dll -nologo -nocolor -xml report.xml @Options | Out-Host
        if (-not (Test-Path report.xml)) { return @{ Passed = 0; Failed = 1 } }
        $summary = ([xml] (Get-Content report.xml -Raw)).SelectSingleNode('//assembly')
        $passed, $failed, $errors = 'passed', 'failed', 'errors' | ForEach-Object { [int] $summary.GetAttribute($_) }
        @{ Passed = $passed; Failed = $failed + $errors }
    } finally {
        Pop-Location
    }
}

# An emulated program can end in silence with nothing done, so a run that passed too few tests counts as a failure.
function Assert-Enough([hashtable] $Counts, [int] $Least) {
    if (-not $Only -and $Counts.Passed -lt $Least) {
        Write-Host "Only $($Counts.Passed) tests passed, and at least $Least should."
        $Counts.Failed++
    }
    $Counts
}
