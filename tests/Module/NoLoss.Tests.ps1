# Random trees, random commands and injected failures. Each picture is one grey level, so it is known after any filter, and
# links are followed by the system's realpath and not by the module.

BeforeAll {
    . "$PSScriptRoot/Common.ps1"
    Push-Location

    $folders = '.', 'a', 'a/sub', 'b', 'out', 'out/sub'
    $names = 'x.png', 'x.bmp', 'y.png', 'x_c.png', 'x.structure.png'
    function Select-Any($Items) { $Items[$random.Next($Items.Count)] }
    function Test-Chance([double] $Share) { $random.NextDouble() -lt $Share }

    function Add-Picture {
        $path = "$(Select-Any $folders)/$(Select-Any $names)"
        if (Test-Path $path) { return }
        $level = [float] ++$script:LastLevel
        [EdgeSmoothing.Image]::FromArray([float[]] (@($level) * 144), 12, 12, 1, 1, 'UInt8') | Export-Image $path
        Add-Content $path "Original $level."
        (Get-Item $path).LastWriteTime = [datetime]::Now.AddDays($random.Next(-2, 3))
    }

    function New-RandomTree {
        mkdir -p $folders
        ln -s a view; ln -s ../../b a/sub/side; ln -s a/sub deep
        1..12 | ForEach-Object { Add-Picture }
        foreach ($link in 1..4) {
            $folder, $target = (Select-Any $folders), (Select-Any @(find . -type f))
            $path = "$folder/$(Select-Any $names)"
            if (Test-Path $path) { continue }
            if ($link -eq 1) { ln $target $path } else { ln -sr $target $path }
        }
        Set-Content "$(Select-Any $folders)/broken.png" 'Not a picture.'
    }

    # Every regular file, with its hash and its picture's level.
    function Get-State {
        foreach ($path in find $PWD.Path -type f -not -path '*/.edgesmoothing/*' -not -name 'broken*' -not -empty) {
            @{ Path = $path; Hash = Get-Hash $path; Level = (Import-Image -LiteralPath $path).GetSample(0, 0) }
        }
    }

    function New-Options {
        $options = (Test-Chance 0.3) ? @{ InPlace = $true } : @{ Destination = Select-Any ($folders + 'view', 'deep', 'new') }
        if (Test-Chance 0.6) { $options.Force = $true }
        if (Test-Chance 0.25) { $options.Format = 'Png' }
        if (Test-Chance 0.25) { $options.Suffix = '_c' }
        if (Test-Chance 0.3) { $options.Backup = Select-Any 'kept', 'a/kept', 'broken.png/kept' }
        $options
    }

    # Both return the real paths that the command was told to replace: with the same picture, and with any.
    function Invoke-RandomExport($Options) {
        $all = @(find -L a b out view deep -maxdepth 2 -type f -name '[xyb]*' -not -path '*kept*') +
            @(find . -maxdepth 1 -xtype f)
        $inputs = @(1..$random.Next(1, 7) | ForEach-Object { Select-Any $all })
        $stop = (Test-Chance 0.2) ? $random.Next($inputs.Count) : $inputs.Count
        try {
            0..($inputs.Count - 1) | ForEach-Object { $_ -lt $stop ? $inputs[$_] : $(throw 'Injected.') } |
                Invoke-MedianFilter 2>$null | Export-Image @Options 2>$null 3>$null
        } catch {
            "$_" | Should -Match 'Injected|-Backup'
        }
        $reached = @($inputs | Select-Object -First $stop)
        $read = @($reached | ForEach-Object { realpath $_ })
        $written = foreach ($path in $Options.Force ? $reached : @()) {
            $name = (Split-Path $path -LeafBase) + $Options.Suffix + ($Options.Format ? '.png' : (Split-Path $path -Extension))
            realpath -m "$($Options.Destination ?? (Split-Path $path))/$name"
        }
        @{ Own = ($Options.InPlace -or $Options.Force) ? $read : @(); Any = @($written | Where-Object { $_ -notin $read }) }
    }

    function Invoke-RandomBatch($Options) {
        $bad = $random.Next(1, 15)
        $block = Select-Any { $_ | Invoke-MedianFilter }, { $_ }, { $_ | Invoke-MedianFilter; $_.WithName('y.png') },
            { if ($_.GetSample(0, 0) -eq $bad) { throw 'Injected.' }; $_ | Invoke-GaussianFilter }
        $results = try {
            Invoke-ImageBatch (Select-Any ($folders + 'view', 'deep')) $block @Options -Recurse:(Test-Chance 0.5) 2>$null 3>$null
        } catch {
            "$_" | Should -Match 'must not be|-Backup'
        }
        @{ Own = $Options.InPlace ? @($results.Source | Where-Object { $_ } | ForEach-Object { realpath $_ }) : @(); Any = @() }
    }
}
AfterAll { Pop-Location }

Describe 'In random tree <_>' -ForEach (1..([int] ($env:EDGESMOOTHING_TREES ?? 20))) -Skip:(-not $IsLinux) {
    It 'no run loses a picture that it was not told to replace' {
        Enter-ScratchFolder
        $random, $script:LastLevel, $madeByBatch = [Random]::new($_), 0, @()
        try {
            New-RandomTree
            foreach ($step in 1..10) {
                if (Test-Chance 0.4) { Add-Picture }
                $before, $options, $isBatch = (Get-State), (New-Options), (Test-Chance 0.5)
                $told = $isBatch ? (Invoke-RandomBatch $options) : (Invoke-RandomExport $options)
                $after = Get-State
                foreach ($lost in $before | Where-Object Hash -NotIn $after.Hash) {
                    $same = $lost.Level -eq ($after | Where-Object Path -EQ $lost.Path).Level
                    $allowed = $lost.Path -in $told.Any -or
                        ($same -and ($lost.Path -in $told.Own -or ($isBatch -and $lost.Hash -in $madeByBatch)))
                    $why = "step $step, $($isBatch ? 'a batch' : 'an export') with $($options | ConvertTo-Json -Compress)"
                    $allowed -and -not $options.Backup | Should -BeTrue -Because "$($lost.Path) is gone after $why"
                }
                if ($isBatch) { $madeByBatch += $after.Hash | Where-Object { $_ -notin $before.Hash } }
            }
        } finally {
            # Pester's own clean-up would follow the links.
            find . -type l -delete
        }
    }
}
