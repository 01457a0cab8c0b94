# Installs as a user would, from a clone of a git URL, and always into a scratch home folder.
BeforeAll {
    . "$PSScriptRoot/../Module/Common.ps1"
    Push-Location
    $saved = @{}
    'HOME', 'XDG_DATA_HOME', 'XDG_CACHE_HOME', 'PSModulePath', 'NUGET_PACKAGES', 'DOTNET_CLI_HOME' |
        ForEach-Object { $saved[$_] = [Environment]::GetEnvironmentVariable($_) }
    if ($IsWindows) { throw 'On Windows the folder of modules does not follow HOME, so this test would install for real.' }

    # The SDK keeps its own settings and packages, so that the clone builds without fetching anything again.
    $env:NUGET_PACKAGES ??= "$HOME/.nuget/packages"
    $env:DOTNET_CLI_HOME ??= $HOME
    $version = (Import-PowerShellDataFile -LiteralPath $Manifest).ModuleVersion

    function Enter-NewHome([string] $Name) {
        $env:HOME = (New-Item -ItemType Directory "$TestDrive/$Name").FullName
        $env:XDG_DATA_HOME = $env:XDG_CACHE_HOME = $env:PSModulePath = $null
    }

    # A new shell in a new folder, with no import: where the module came from, its help, and what the main job gains.
    function Assert-Installed {
        Enter-ScratchFolder
        $base, $synopsis, $topic, $gain = Invoke-NewShell {
            $scene = New-TestImage -Width 120
            $scene | Add-ImageNoise -Seed 1 | Export-Image photo.png
            Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean
            (Get-Module EdgeSmoothing).ModuleBase
            (Get-Help Invoke-NlMeans).Synopsis
            (Get-Help about_EdgeSmoothing).Name
            $before, $after = 'photo.png', 'clean/photo.png' | Measure-ImageQuality -Reference $scene
            $after.Psnr - $before.Psnr
        }
        $base | Should -Be "$env:HOME/.local/share/powershell/Modules/EdgeSmoothing/$version"
        $synopsis, $topic | Should -Be (Get-Help Invoke-NlMeans).Synopsis, about_EdgeSmoothing
        [double] $gain | Should -BeGreaterThan 6
    }

    # The origin holds the working tree as it is now, whether or not that is committed.
    Enter-NewHome 'builder'
    $git = "--git-dir=$TestDrive/origin.git", "--work-tree=$(Split-Path $Manifest)", '-c', 'user.name=test', '-c', 'user.email='
    git -c init.defaultBranch=main init --quiet --bare "$TestDrive/origin.git"
    git @git add --all
    git @git commit --quiet --message test
    $clone = "$TestDrive/my clone"
    git clone --quiet "file://$TestDrive/origin.git" $clone
}

AfterAll {
    $saved.Keys | ForEach-Object { [Environment]::SetEnvironmentVariable($_, $saved[$_] ?? [NullString]::Value) }
    Pop-Location
}

Describe 'Install' {
    BeforeAll { Enter-NewHome 'cloner' }

    It 'makes the module load by itself, without the clone' {
        Set-Location -LiteralPath $clone
        Invoke-NewShell { ./build.ps1 Install } |
            Should -Contain "Installed into $env:HOME/.local/share/powershell/Modules/EdgeSmoothing/$version"
        Set-Location $TestDrive
        Move-Item $clone "$clone.away"
        try { Assert-Installed } finally { Move-Item "$clone.away" $clone }
    }

    It 'replaces an earlier install whole, clears what others left, and keeps other versions' {
        $folder = "$env:HOME/.local/share/powershell/Modules/EdgeSmoothing"
        $null = New-Item "$folder/$version/bin/stale.dll", "$folder/0.0.1/kept.txt", "$folder/.old-1/bin/held.dll" -Force
        Set-Location -LiteralPath $clone
        $null = Invoke-NewShell { ./build.ps1 Install }
        (Get-ChildItem $folder -Force).Name | Should -Be 0.0.1, $version
        "$folder/$version/bin/stale.dll" | Should -Not -Exist
        Assert-Installed
    }
}

Describe 'Package' {
    BeforeAll {
        Enter-NewHome 'packager'
        Set-Location -LiteralPath $clone
        Invoke-NewShell { ./build.ps1 Package } | Write-Verbose
        $package = "$clone/artifacts/package/EdgeSmoothing.$version.nupkg"
        [IO.Compression.ZipFile]::ExtractToDirectory($package, "$TestDrive/unpacked")
    }

    It 'carries the licence, and a notice for each library' {
        "$TestDrive/unpacked/LICENSE" | Should -Exist
        $libraries = (Get-ChildItem "$TestDrive/unpacked" -Recurse -Filter *.dll).BaseName -notlike 'EdgeSmoothing.*'
        $libraries | Should -Not -BeNullOrEmpty
        $libraries | Should -BeIn (Get-Content "$TestDrive/unpacked/THIRD-PARTY-NOTICES.txt")
    }

    It 'has the metadata that the Gallery searches' {
        $metadata = ([xml] (Get-Content "$TestDrive/unpacked/EdgeSmoothing.nuspec")).package.metadata
        $metadata.id, $metadata.version | Should -Be EdgeSmoothing, $version
        $metadata.authors, $metadata.description | Should -Not -BeNullOrEmpty
        'PSModule', 'PSEdition_Core', 'Denoise' | Should -BeIn (-split $metadata.tags)
        [EdgeSmoothing.Image].Assembly.GetName().Version.ToString(3) | Should -Be $version
    }

    It 'installs from a folder repository, and loads by itself' {
        Enter-NewHome 'subscriber'
        Enter-ScratchFolder
        Copy-Item $package .
        $null = Invoke-NewShell {
            Register-PSResourceRepository Team (New-Item -ItemType Directory repository).FullName -Trusted
            Publish-PSResource -NupkgPath (Get-Item *.nupkg).FullName -Repository Team
            Install-PSResource EdgeSmoothing -Repository Team -Quiet
        }
        Assert-Installed
    }
}
