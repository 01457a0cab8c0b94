BeforeAll { . "$PSScriptRoot/Common.ps1"; Push-Location }
AfterAll { Pop-Location }

Describe 'The module' {
    BeforeEach { Enter-ScratchFolder }

    It 'exports every cmdlet it contains, each with a help page' {
        $contained = (Get-Command Import-Image).ImplementingType.Assembly.GetExportedTypes() |
            ForEach-Object { $_.GetCustomAttributes([Management.Automation.CmdletAttribute], $false) } |
            ForEach-Object { "$($_.VerbName)-$($_.NounName)" } | Sort-Object
        (Import-PowerShellDataFile $Manifest).CmdletsToExport | Sort-Object | Should -Be $contained
        (Get-ChildItem "$PSScriptRoot/../../docs/cmdlets").BaseName | Sort-Object | Should -Be $contained
    }

    It 'works when imported <_> a module with another ImageSharp, and so does that module' -ForEach 'before', 'after' {
        $null = New-Item Rival -ItemType Directory
        Copy-Item -LiteralPath $env:EDGESMOOTHING_TEST_RIVAL Rival
        New-ModuleManifest Rival/Rival.psd1 -RequiredAssemblies SixLabors.ImageSharp.dll
        Set-Content order.txt $_
        Invoke-NewShell {
            if ((Get-Content order.txt) -eq 'after') { Import-Module ./Rival }
            Import-Module $Manifest
            (New-TestImage -Width 16 | Export-Image a.jpg -PassThru | Import-Image).Width
            Import-Module ./Rival
            [SixLabors.ImageSharp.Image]::Identify("$PWD/a.jpg").Width
            [SixLabors.ImageSharp.Image].Assembly.Location -like '*Rival*'
            [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object FullName -Like 'SixLabors*' | ForEach-Object {
                $version = (Get-Item $_.Location).VersionInfo.FileVersionRaw.ToString(3)
                "$([Runtime.Loader.AssemblyLoadContext]::GetLoadContext($_).Name) $version"
            } | Sort-Object
        } | Should -Be 16, 16, True, 'Default 2.1.9', 'EdgeSmoothing 2.1.13'
    }

    It 'gives the same bytes in ForEach-Object -Parallel, from its very first use' {
        'png', 'jpg', 'tif', 'webp', 'bmp', 'nii.gz' | ForEach-Object { New-NoisyImage | Export-Image "in/photo.$_" }
        Get-ChildItem in | Invoke-NlMeans | Invoke-IciLpa | Export-Image serial
        Invoke-NewShell {
            Get-ChildItem in | ForEach-Object -ThrottleLimit 6 -Parallel {
                Import-Module $using:Manifest
                $_ | Invoke-NlMeans | Invoke-IciLpa | Export-Image parallel -PassThru | Import-Image
            } | ForEach-Object { $_.GetPlane().Length }
        } | Should -Be (@(64 * 48) * 6)
        (Get-ChildItem parallel | Get-FileHash).Hash | Should -Be (Get-ChildItem serial | Get-FileHash).Hash
    }

    It 'runs the main job' {
        $clean = New-TestImage -Width 200 -Height 150
        1..3 | ForEach-Object { $clean | Add-ImageNoise -NoiseSigma 20 -Seed $_ | Export-Image "photo$_.png" }
        Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean
        $quality = Get-ChildItem clean | Measure-ImageQuality -Reference $clean
        $quality.Name | Should -Be photo1.png, photo2.png, photo3.png
        $quality.Psnr | ForEach-Object { $_ | Should -BeGreaterThan 30 }
    }

    It 'shows images as a table and serialises them small' {
        $image = New-TestImage | Invoke-NlMeans
        $image | Out-String -Width 120 | Should -Match 'scene\s+512\s+512\s+1\s+3 UInt8\s+Invoke-NlMeans'
        ($image | ConvertTo-Json -Depth 5).Length | Should -BeLessThan 2000
        [Management.Automation.PSSerializer]::Serialize($image).Length | Should -BeLessThan 5000
    }

    It 'lets a script make an image from an array and get it back' {
        $image = [EdgeSmoothing.Image]::FromArray((1, 2, 3, 4, 5, 6), 3, 2).WithName('made.tif')
        ($image | Export-Image out -PassThru | Import-Image).ToArray() | Should -Be (1..6)
    }

    It 'gives the same bytes and history in any culture' {
        $run = 'New-TestImage -Width 40 -Depth 3 | Add-ImageNoise -Seed 1 |
            Invoke-NlMeans -Strength 0.75 -OutVariable i | Export-Image {0}; "$($i.History)"'
        $invariant = (New-Runspace ($run -f 'a.TIFF')).Invoke()
        $turkish = (New-Runspace "[cultureinfo]::CurrentCulture = 'tr-TR'; $($run -f 'b.TIFF')").Invoke()
        $turkish | Should -BeExactly $invariant
        Get-Hash b.TIFF | Should -Be (Get-Hash a.TIFF)
    }
}
