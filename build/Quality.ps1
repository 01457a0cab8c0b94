$data = Resolve-Folder $DataPath '-DataPath'
Build-Project tests/Quality
dotnet (Get-ProjectAssembly Quality) $data $Only
