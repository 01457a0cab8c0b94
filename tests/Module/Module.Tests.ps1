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

    It 'keeps its packages out of the shared load context, before or after another ImageSharp' -ForEach 'before', 'after' {
        Set-Content order.txt $_
        Invoke-NewShell {
            $rival = { Add-Type -Path (Copy-Item (Join-Path $Manifest '../bin/private/SixLabors.ImageSharp.dll') . -PassThru) }
            if ((Get-Content order.txt) -eq 'before') { & $rival }
            Import-Module $Manifest
            (New-TestImage -Width 16 | Export-Image a.jpg -PassThru | Import-Image).Width
            if ((Get-Content order.txt) -eq 'after') { & $rival }
            [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object FullName -Like 'SixLabors*' |
                ForEach-Object { [Runtime.Loader.AssemblyLoadContext]::GetLoadContext($_).Name } | Sort-Object
        } | Should -Be 16, Default, EdgeSmoothing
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
