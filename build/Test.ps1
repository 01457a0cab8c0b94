Build-Module
Build-Project tests/Unit
Complete-TestRun (Invoke-Xunit $Only), (Invoke-PesterSuite tests/Module $Only)
