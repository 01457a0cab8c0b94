. "$PSScriptRoot/Emulation.ps1"
Install-DebianPackage wine, wine64, bsdutils
Build-Module
Build-Project tests/Unit
$guest = New-Guest win-x64
$wine = 'bash', (Join-Path $Root tests/Platforms/wine.sh)

# Wine's folder links to the root of the file system, so it stays out of the clone, and gets a home of its own to write in.
$prefix = [IO.Directory]::CreateTempSubdirectory('edgesmoothing-wine-').FullName
$variables = @{
    WINEPREFIX = "$prefix/prefix"; WINEDEBUG = '-all'; LC_ALL = 'C.UTF-8'; NO_COLOR = '1'; DOTNET_ROOT = "Z:$guest/dotnet"
    WINEDLLOVERRIDES = 'mshtml=;winemenubuilder.exe='; POWERSHELL_TELEMETRY_OPTOUT = '1'; POWERSHELL_UPDATECHECK = 'Off'
    # Under Wine the runtime crashes on freeing generated code unless that code's pages are writable.
    DOTNET_EnableWriteXorExecute = '0'
}
$results = Invoke-WithEnvironment $variables {
    try {
        # Without mscoree, Wine does not offer to fetch Mono. It hides dot files unless told not to, which Windows does not.
        Invoke-WithEnvironment @{ HOME = $prefix; WINEDLLOVERRIDES = "mscoree=;$env:WINEDLLOVERRIDES" } {
            wine wineboot --init 2>$null
            wine winecfg -v win10
            $null = wine reg add 'HKCU\Software\Wine' /v ShowDotFiles /d Y /f
            wineserver -k; wineserver -w
        }
        $Shell = $wine + "$guest/pwsh/pwsh.exe", '-NoProfile', '-NonInteractive'
        if (-not $Only) { Assert-Enough (Invoke-GuestXunit $guest $wine) 1500 }
        Assert-Enough (Invoke-PesterSuite tests/Module $Only) 500
    } finally {
        wineserver -k; wineserver -w
        rm -rf $prefix
    }
}
Complete-TestRun $results
