Build-Project src/Cmdlets
Build-Project tests/Unit
$xunit = Invoke-Xunit $Only

$report = Join-Path $Artifacts 'results/pester.json'
Remove-Item -LiteralPath $report -ErrorAction Ignore
$pesterPackage = Invoke-Dotnet msbuild (Join-Path $Root tests/Unit) '-getProperty:PesterManifest'
Invoke-InNewShell tests/Module/Invoke-Suite.ps1 -Pester $pesterPackage -Report $report -Pattern "*$Only*.Tests.ps1"
$pester = if (Test-Path -LiteralPath $report) {
    Get-Content -LiteralPath $report -Raw | ConvertFrom-Json -AsHashtable
} else {
    @{ Passed = 0; Failed = 1 }
}

Complete-TestRun $xunit, $pester
