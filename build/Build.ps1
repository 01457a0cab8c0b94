Build-Module
"Built. Load it with: Import-Module '$Manifest'"
