Build-Module
Invoke-InNewShell build/Write-Pictures.ps1 -Manifest $Manifest -Output (Join-Path $Root 'docs/pictures')
