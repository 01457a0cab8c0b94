# Drives the comparison page in headless Chromium, through chromedriver on loopback.

BeforeAll {
    function Invoke-Driver([string] $Path, [hashtable] $Body, [string] $Method = 'Post') {
        $json = if ($Body) { @{ Body = $Body | ConvertTo-Json -Depth 9; ContentType = 'application/json' } } else { @{} }
        (Invoke-RestMethod "$script:Url$Path" -Method $Method -NoProxy -TimeoutSec 120 @json).value
    }
    function Get-InPage([string] $Expression) {
        Invoke-Driver /execute/sync @{ script = "const q = s => document.querySelector(s); return $Expression"; args = @() }
    }
    function Save-Screenshot([string] $Name) {
        $folder = New-Item -ItemType Directory -Force "$PSScriptRoot/../../artifacts/results"
        [IO.File]::WriteAllBytes("$folder/$Name", [Convert]::FromBase64String((Invoke-Driver /screenshot -Method Get)))
    }
    function Send-Key([string[]] $Names) {
        $codes = @{ Tab = 0xE004; Left = 0xE012; Right = 0xE014; Down = 0xE015; Enter = 0xE007 }
        $strokes = $Names | ForEach-Object {
            $key = [string][char] $codes[$_]
            @{ type = 'keyDown'; value = $key }, @{ type = 'keyUp'; value = $key }
        }
        $null = Invoke-Driver /actions @{ actions = @(@{ type = 'key'; id = 'keys'; actions = @($strokes) }) }
    }

    $hostile = '"><img src=x onerror=document.title=1><script>document.title=2<!--.png'
    $clean = New-TestImage -Width 1300 -Height 700
    $clean | Add-ImageNoise -Seed 1 | Export-Image "$TestDrive/scene.png"
    $result = Invoke-NlMeans "$TestDrive/scene.png"
    $result, $result.WithName($hostile) | Export-ImageComparison "$TestDrive/report.html" -Reference $clean

    $listener = [Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
    $listener.Start()
    $port = $listener.LocalEndpoint.Port
    $listener.Stop()
    $driver = Start-Process chromedriver "--port=$port", '--silent' -PassThru
    $script:Url = "http://127.0.0.1:$port"
    foreach ($attempt in 1..100) {
        try { $null = Invoke-Driver /status -Method Get; break } catch { Start-Sleep -Milliseconds 100 }
    }

    $flags = '--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync', '--host-resolver-rules=MAP * ~NOTFOUND', '--window-size=1100,900', "--user-data-dir=$TestDrive/profile"
    if ([Environment]::IsPrivilegedProcess) { $flags += '--no-sandbox' }
    $options = @{ 'goog:chromeOptions' = @{ args = $flags }; 'goog:loggingPrefs' = @{ browser = 'ALL'; performance = 'ALL' } }
    $script:Url += '/session/' + (Invoke-Driver /session @{ capabilities = @{ alwaysMatch = $options } }).sessionId
}

AfterAll {
    try { $null = Invoke-Driver '' -Method Delete } finally { $driver.Kill($true) }
}

Describe 'The comparison page' {
    BeforeEach {
        $null = Invoke-Driver /url @{ url = 'about:blank' }
        $null = Invoke-Driver /se/log @{ type = 'performance' }
        $null = Invoke-Driver /url @{ url = "file://$TestDrive/report.html" }
    }

    It 'requests nothing but itself, and logs no error' {
        $events = (Invoke-Driver /se/log @{ type = 'performance' }).message | ConvertFrom-Json | ForEach-Object message
        $requests = ($events | Where-Object method -EQ Network.requestWillBeSent).params.request.url
        $requests | Where-Object { $_ -notmatch '^(data|chrome):' } | Should -Be "file://$TestDrive/report.html"
        Invoke-Driver /se/log @{ type = 'browser' } | Should -BeNullOrEmpty
    }

    It 'shows a hostile name as text' {
        Get-InPage 'q("#image1 h2").textContent' | Should -BeExactly $hostile
        Get-InPage '[document.title, document.scripts.length, document.querySelectorAll("[onerror]").length]' |
            Should -Be 'Image comparison', 1, 0
    }

    It 'moves the divider by keyboard' {
        Send-Key (@('Tab') * 6 + @('Left') * 20)
        Get-InPage 'getComputedStyle(q(".before")).clipPath' | Should -BeLike '*70%*'
        Save-Screenshot comparison.png
    }

    It 'reaches the crop, the removed noise and single pixels by keyboard' {
        Send-Key Tab, Tab, Tab, Down, Tab, Down, Tab, Down, Down, Down, Down
        $shown = '[...q("#image0").querySelectorAll("img")].filter(i => i.checkVisibility())'
        Get-InPage "$shown.map(i => [i.alt.split(' ')[0], i.clientWidth, getComputedStyle(i).imageRendering]).flat()" |
            Should -Be Removed, (8 * 512), pixelated
        Send-Key Tab
        Get-InPage 'document.activeElement.className' | Should -Be viewport
        Get-InPage 'q(".viewport").scrollLeft' | Should -BeGreaterThan 1000
    }

    It 'moves the divider by pointer' {
        $box = Get-InPage 'q(".stage").getBoundingClientRect().toJSON()'
        $steps = @{ type = 'pointerMove'; x = [int] ($box.left + $box.width / 4); y = [int] ($box.top + 40) },
            @{ type = 'pointerDown'; button = 0 },
            @{ type = 'pointerUp'; button = 0 }
        $null = Invoke-Driver /actions @{ actions = @(@{ type = 'pointer'; id = 'mouse'; actions = $steps }) }
        Get-InPage 'q(".divider").value' | Should -Be 25
    }
}

Describe 'A batch''s report' {
    BeforeAll {
        $scene = New-TestImage -Width 400 -Height 260
        $scene | Add-ImageNoise -Kind Poisson -Seed 1 | Export-Image "$TestDrive/in/jan/scan.png"
        $scene | Add-ImageNoise -Seed 2 | Export-Image "$TestDrive/in/feb/scan.png" -BitDepth 16
        Set-Content "$TestDrive/in/feb/broken.png" 'no picture'
        Invoke-ImageBatch "$TestDrive/in" { $_ | Remove-ImageNoise } -Recurse -Destination "$TestDrive/out" -Format Jpeg `
            2>$null 3>$null | Sort-Object Source | Export-ImageComparison "$TestDrive/batch.html"
        $null = Invoke-Driver /url @{ url = "file://$TestDrive/batch.html" }
    }

    It 'tells namesakes apart, and lists steps, warnings and failures' {
        Get-InPage '[...document.querySelectorAll("nav tr")].slice(1).flatMap(row => [0, 1].map(i => row.cells[i].innerText))' |
            Should -Be feb/scan.jpg, Remove-ImageNoise, jan/scan.jpg, Remove-ImageNoise
        Get-InPage 'q("#image0 .warning").innerText' | Should -BeLike '*JPEG cannot hold*'
        Get-InPage 'q("aside").innerText' | Should -BeLike '*feb/broken.png*not an image*'
    }

    It 'shows what was removed, and then the noise map' {
        $shown = '[...q("#image0").querySelectorAll("img")].filter(i => i.checkVisibility()).map(i => i.alt)'
        Get-InPage 'q(".layer").focus()'
        Send-Key Down
        Get-InPage $shown | Should -BeLike 'Removed*'
        Save-Screenshot batch.png
        Send-Key Down
        Get-InPage $shown | Should -BeLike 'Noise*'
    }
}
