Build-Project src/Cmdlets
"Built. Load it with: Import-Module '$Manifest'"
