$source = @(if ($Path) { '-Path'; Resolve-Folder $Path '-Path' })
Build-Module
Invoke-InNewShell build/Show-Demo.ps1 -Manifest $Manifest -Output (Join-Path $Root 'demo') @source
