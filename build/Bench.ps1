$data = Resolve-Folder $DataPath -DataPath
$firstRelease = Build-FirstRelease
Build-Module
Build-Project tests/Benchmarks

$variables = $NoAvx512 ? @{ DOTNET_EnableAVX512 = '0'; OPENCV_CPU_DISABLE = 'AVX512F,AVX512-SKX' } : @{}
Invoke-WithEnvironment $variables { dotnet (Get-ProjectAssembly Benchmarks) "$Only" $data $Manifest $firstRelease @Shell }
