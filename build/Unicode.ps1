$source = Resolve-Folder ($Path ? $Path : '/usr/share/unicode') '-Path'
$excluded = (Get-Content -LiteralPath (Join-Path $source CompositionExclusions.txt)) -match '^[0-9A-F]' -replace '\s.*'
$characters = Import-Csv -LiteralPath (Join-Path $source UnicodeData.txt) -Delimiter ';' `
    -Header Code, Name, Kind, Class, Way, Parts

# A line for each character with a combining class or a canonical decomposition; NormalFormC.cs says what is in it.
$lines = foreach ($character in $characters) {
    $parts = $character.Parts.StartsWith('<') ? '' : $character.Parts
    if ($parts -or $character.Class -ne '0') {
        "$($character.Code) $(([int] $character.Class).ToString('X')) $([int] ($character.Code -in $excluded)) $parts".Trim()
    }
}
[IO.File]::WriteAllText((Join-Path $Root src/Codecs/Storage/NormalFormC.txt), ($lines -join "`n") + "`n")
