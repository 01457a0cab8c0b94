Build-Module
Complete-TestRun (Invoke-PesterSuite tests/Install)
