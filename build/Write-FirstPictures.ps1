# Has version 1.0.0 clean the README's noisy pictures. A shell can load only one version, so this is a script of its own.
param([Parameter(Mandatory)] [string] $Manifest, [Parameter(Mandatory)] [string] $Folder)

$ErrorActionPreference = 'Stop'
Import-Module $Manifest
foreach ($file in Get-ChildItem -LiteralPath $Folder | Where-Object BaseName -NotLike '*.*') {
    $file | Remove-ImageNoise | Export-Image "$Folder/$($file.BaseName).first.png" -Force
}
