# Every kernel is compiled once per vector width, so each width is tested by switching the wider ones off.
Build-Project tests/Unit

$runs = @{ DOTNET_EnableAVX512 = '0'; EDGESMOOTHING_TEST_MAX_BITS = '256' },
    @{ DOTNET_EnableAVX2 = '0'; EDGESMOOTHING_TEST_MAX_BITS = '128' }
$results = foreach ($variables in $runs) {
    Write-Host "Vectors of at most $($variables.EDGESMOOTHING_TEST_MAX_BITS) bits"
    Invoke-WithEnvironment $variables { Invoke-Xunit 'EdgeSmoothing.Tests.Kernels' }
}

Complete-TestRun $results
