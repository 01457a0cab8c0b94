if (-not (Get-Command chromedriver -ErrorAction Ignore)) {
    throw 'This test needs Chromium and chromedriver on PATH (Debian: apt-get install chromium chromium-driver).'
}
Build-Project src/Cmdlets

# This fetches Pester.
Invoke-Dotnet restore (Join-Path $Root tests/Unit) --verbosity quiet
Complete-TestRun (Invoke-PesterSuite tests/Browser)
