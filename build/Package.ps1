if (-not (Get-Command Compress-PSResource -ErrorAction Ignore)) {
    throw 'Packaging needs Microsoft.PowerShell.PSResourceGet 1.1 or later, which comes with PowerShell 7.5.'
}
Build-Module

$output = Join-Path $Artifacts 'package'
Remove-Item -LiteralPath $output -Recurse -Force -ErrorAction Ignore
Copy-Module (Join-Path $output 'EdgeSmoothing')

# Checking a manifest loads its assemblies, which this shell must not hold.
Invoke-InNewShell build/Compress-Module.ps1 -Module (Join-Path $output 'EdgeSmoothing') -Output $output
if ($LASTEXITCODE) { throw 'The package could not be made.' }
"Packaged: $(Join-Path $output "EdgeSmoothing.$Version.nupkg")"
