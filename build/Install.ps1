Build-Module

$modules = if ($IsWindows) {
    Join-Path ([Environment]::GetFolderPath('MyDocuments')) 'PowerShell/Modules'
} else {
    [Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES')
}
$folder = Join-Path $modules 'EdgeSmoothing'
$target = Join-Path $folder $Version

# The copy is made beside the target and then renamed, so that a failure leaves an earlier install whole.
$new, $old = 'new', 'old' | ForEach-Object { Join-Path $folder ".$_-$([guid]::NewGuid())" }
try {
    Copy-Module $new
    if (Test-Path -LiteralPath $target) { [IO.Directory]::Move($target, $old) }
    [IO.Directory]::Move($new, $target)
} catch {
    if (Test-Path -LiteralPath $old) { [IO.Directory]::Move($old, $target) }
    throw "Cannot install into '$target': $($_.Exception.GetBaseException().Message) Is a shell that uses the module still open?"
} finally {
    Remove-Item -LiteralPath $new -Recurse -Force -ErrorAction Ignore
}

# Windows keeps the files of a module that a shell has loaded, so each install also clears what earlier ones had to leave.
Get-ChildItem -LiteralPath $folder -Directory -Force -Filter '.old-*' | Remove-Item -Recurse -Force -ErrorAction Ignore
if (Test-Path -LiteralPath $old) { 'A shell still uses the earlier install. The next install will delete its files.' }

foreach ($other in Get-ChildItem -LiteralPath $folder -Directory | Where-Object { ($_.Name -as [version]) -gt $Version }) {
    Write-Warning "PowerShell will prefer the later version in '$other'."
}
"Installed into $target"
'It loads by itself in any new PowerShell. Start with: Get-Help about_EdgeSmoothing'
