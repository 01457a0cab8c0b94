Build-Module
Invoke-InNewShell build/Add-Surface.ps1 -Manifest $Manifest -Tests (Join-Path $Root tests/Module)
