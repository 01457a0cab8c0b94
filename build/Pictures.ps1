$firstRelease, $folder = (Build-FirstRelease), (Join-Path $Root 'docs/pictures')
Build-Module
Invoke-InNewShell build/Write-Pictures.ps1 -Manifest $Manifest -Output $folder
Invoke-InNewShell build/Write-FirstPictures.ps1 -Manifest $firstRelease -Folder "$folder/changes"
