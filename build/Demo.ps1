$source = @(if ($Path) { '-Path'; Resolve-Folder $Path '-Path' })
Build-Project src/Cmdlets
Invoke-InNewShell build/Show-Demo.ps1 -Manifest $Manifest -Output (Join-Path $Root 'demo') @source
