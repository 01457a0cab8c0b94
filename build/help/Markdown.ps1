# Reads a page of docs/ and turns its blocks into plain text. The parser is the Markdig that ships with PowerShell.

$null = ConvertFrom-Markdown -InputObject 'This loads the assembly.'
$Parser = [Markdig.MarkdownExtensions]::UsePipeTables([Markdig.MarkdownPipelineBuilder]::new(), $null).Build()

function Read-Page([string] $Path) {
    [Markdig.Markdown]::Parse([IO.File]::ReadAllText($Path), $Parser, $null)
}

# The blocks under a second-level heading.
function Get-Section($Blocks, [string] $Title) {
    $inside = $false
    foreach ($block in $Blocks) {
        if ($block.GetType().Name -eq 'HeadingBlock' -and $block.Level -le 2) {
            $inside = (Get-Text $block.Inline) -eq $Title
        } elseif ($inside) {
            , $block
        }
    }
}

# What Get-Help calls a page: docs/formats.md is about_EdgeSmoothing_Formats. Cmdlets' pages have their own names.
function Get-TopicName([string] $Url) {
    if ($Url -cnotmatch '^(\.\./)?(?<page>[a-z-]+)\.md') { return }
    if ($Matches.page -eq 'about') { return 'about_EdgeSmoothing' }
    'about_EdgeSmoothing_' + [cultureinfo]::InvariantCulture.TextInfo.ToTitleCase($Matches.page).Replace('-', '')
}

function Get-Text($Inlines) {
    -join $(foreach ($inline in $Inlines) {
            switch ($inline.GetType().Name) {
                LiteralInline { $inline.Content.ToString() }
                CodeInline { $inline.Content }
                LineBreakInline { ' ' }
                EmphasisInline { Get-Text $inline }
                PipeTableDelimiterInline { '|'; Get-Text $inline }
                LinkInline {
                    if ($inline.IsImage) { break }
                    Get-Text $inline
                    if ($topic = Get-TopicName $inline.Url) { " ($topic)" }
                }
                default { throw "Help cannot show the $_ near '$($inline.PreviousSibling)'." }
            }
        })
}

# A table as rows of text, the heading first.
function Get-TableRow($Table) {
    foreach ($row in $Table) {
        , @(foreach ($cell in $row) { if ($cell.Count) { (Get-Text $cell[0].Inline).Trim() } else { '' } })
    }
}

# One string for each paragraph, list item, table row and block of code. A table's columns would not fit a console.
function Get-Paragraph($Block, [string] $CodeIndent = '') {
    switch ($Block.GetType().Name) {
        ParagraphBlock { Get-Text $Block.Inline }
        HeadingBlock { (Get-Text $Block.Inline).ToUpperInvariant() }
        { $_ -like '*CodeBlock' } { $Block.Lines.ToString() -replace '(?m)^', $CodeIndent }
        ListBlock { foreach ($item in $Block) { '- ' + (Get-Text $item[0].Inline) } }
        Table {
            $rows = @(Get-TableRow $Block)
            $heading = $rows[0]
            foreach ($row in $rows[1..($rows.Count - 1)]) {
                $cells = foreach ($i in 1..($row.Count - 1)) {
                    if ($row[$i]) { $row.Count -gt 2 ? "$($heading[$i]): $($row[$i])" : $row[$i] }
                }
                if ($cells) { "- $($row[0])$($row.Count -gt 2 ? '.' : ':') $($cells -join ' | ')" }
            }
        }
        default { throw "Help cannot show the $_ in line $($Block.Line + 1)." }
    }
}
