Build-Module
Build-Project tests/Benchmarks
dotnet (Get-ProjectAssembly Benchmarks) "$Only" $Manifest @Shell
