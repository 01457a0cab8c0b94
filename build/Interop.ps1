$missing = @(
    '/usr/bin/python3', 'java', 'javac', 'tiffinfo', 'exiftool', 'img2pdf', 'gs', 'tesseract', 'qpdf', 'pdfimages' |
        Where-Object { -not (Get-Command $_ -ErrorAction Ignore) }
    '/usr/share/java/ij.jar', '/usr/lib/python3/dist-packages/tifffile', '/usr/lib/python3/dist-packages/nibabel' |
        Where-Object { -not (Test-Path -LiteralPath $_) }
)
if ($missing) {
    throw "This test lacks $($missing -join ', '). On Debian: apt-get install libij-java default-jdk-headless " +
        'python3-tifffile python3-nibabel libtiff-tools libimage-exiftool-perl ' +
        'img2pdf ghostscript tesseract-ocr qpdf poppler-utils'
}
Build-Module
Complete-TestRun (Invoke-PesterSuite tests/Interop $Only)
