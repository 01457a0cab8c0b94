if (-not (Get-Command chromedriver -ErrorAction Ignore)) {
    throw 'This test needs Chromium and chromedriver on PATH (Debian: apt-get install chromium chromium-driver).'
}
Build-Module
Complete-TestRun (Invoke-PesterSuite tests/Browser)
