# Images that do not fit the memory that they are allowed.

BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Import-Module $Manifest
    Push-Location
}
AfterAll { Pop-Location }

Describe 'With no memory to spare' {
    BeforeEach {
        Enter-ScratchFolder
        New-TestImage -Width 200 -Height 150 -Depth 12 | Add-ImageNoise -Seed 1 | Export-Image stack.nii.gz
        New-NoisyImage -Width 900 -Height 700 | Export-Image photo.tif
        Invoke-NlMeans stack.nii.gz, photo.tif | Export-Image roomy
        $env:EDGESMOOTHING_MEMORY_MB, $env:EDGESMOOTHING_SCRATCH = 0, (New-Item scratch -ItemType Directory).FullName
    }
    AfterEach { $env:EDGESMOOTHING_MEMORY_MB = $env:EDGESMOOTHING_SCRATCH = $null }

    It 'a pipeline and a batch write the same files' {
        Invoke-NlMeans stack.nii.gz, photo.tif | Export-Image piped
        $null = Invoke-ImageBatch . -Destination batch { $_ | Invoke-NlMeans }
        foreach ($name in 'stack.nii.gz', 'photo.tif') {
            Get-Hash "piped/$name" | Should -Be (Get-Hash "roomy/$name")
            Get-Hash "batch/$name" | Should -Be (Get-Hash "roomy/$name")
        }
    }

    It 'a killed shell leaves no scratch file' {
        $process = Start-NewShell { Import-Module $Manifest; $image = Import-Image photo.tif; 'read'; Start-Sleep 60 }
        $process.StandardOutput.ReadLine() | Should -Be read
        if ($IsLinux) {
            "$(Get-Content "/proc/$($process.Id)/maps")" | Should -Match 'scratch/edgesmoothing-\w+.scratch \(deleted\)'
        }
        $process.Kill()
        $process.WaitForExit()
        Get-ChildItem scratch -Force | Should -BeNullOrEmpty
    }

    It 'a scratch folder that is missing is named' {
        $env:EDGESMOOTHING_SCRATCH = "$PWD/gone"
        { Import-Image photo.tif -ErrorAction Stop } | Should -Throw '*photo.tif*gone*does not exist*EDGESMOOTHING_SCRATCH*'
    }

    It 'a full disk is an error, and no crash' -Skip:(-not $IsLinux -or -not [Environment]::IsPrivilegedProcess) {
        $script = "Import-Module '$Manifest'; Invoke-NlMeans photo.tif 2>&1 | ForEach-Object ToString"
        unshare --mount sh -c 'mount -t tmpfs -o size=10m none scratch && exec "$@"' sh @Self -NoProfile -Command $script |
            Should -BeLike '*photo.tif*its disk is full*'
    }
}
