. "$PSScriptRoot/Emulation.ps1"
Install-DebianPackage qemu-user, libc6-arm64-cross, 'libstdc++6-arm64-cross'
Build-Module
Build-Project tests/Unit
$guest = New-Guest linux-arm64
$qemu = 'qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', '-cpu', 'neoverse-n1'

# Emulated, all the kernel tests take most of an hour. These hold each kernel to its formula, and try the vector types and the
# smallest pictures. The rest, which -Only '*' adds, measure quality and threads on large pictures.
$kernels = 'EdgeSmoothing.Tests.Kernels'
$methods = $Only ? "*$Only*" : @(
    '*formula*', '*.VectorTests.*', '*.ComputeTests.*', '*.MatricesTests.*', '*middle_of_the_sorted_window', '*exact_minimiser',
    '*cosine_transform*', '*.A_constant_image*', '*.An_image_smaller_than*')
$selection = @($methods | ForEach-Object { '-method', ($_ -replace '^\*+$', '*_*') })

# The main job is run here first, for the emulated one to compare with. The cross libraries have no ICU.
$folder = (New-Item -ItemType Directory "$guest/job").FullName
$job = 'tests/Platforms/Invoke-MainJob.ps1'
Invoke-InNewShell $job -Manifest $Manifest -Folder $folder -Name X64 | Out-Host
$variables = @{
    DOTNET_ROOT = "$guest/dotnet"; DOTNET_EnableWriteXorExecute = '0'; DOTNET_SYSTEM_GLOBALIZATION_INVARIANT = '1'
    POWERSHELL_TELEMETRY_OPTOUT = '1'; POWERSHELL_UPDATECHECK = 'Off'; XDG_CACHE_HOME = "$guest/cache"
}
$results = Invoke-WithEnvironment $variables {
    $Shell = $qemu + "$guest/pwsh/pwsh", '-NoProfile', '-NonInteractive'
    $verdicts = @(Invoke-InNewShell $job -Manifest $Manifest -Folder $folder -Name Arm64 -Like X64)
    $verdicts | Out-Host
    Assert-Enough @{ Passed = @($verdicts -like 'Passed:*').Count; Failed = @($verdicts -like 'Failed:*').Count } 8
    Assert-Enough (Invoke-GuestXunit $guest $qemu (@('-namespace', $kernels) + $selection)) 400
}
Complete-TestRun $results
