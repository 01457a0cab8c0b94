Build-Project src/Cmdlets
Invoke-InNewShell build/Write-Pictures.ps1 -Manifest $Manifest -Output (Join-Path $Root 'docs/pictures')
