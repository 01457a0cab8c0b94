# The examples of version 1.0.0's help, as they were released. Each runs in a folder that holds photo.png. Never edit one.
[ordered] @{
    'Add-ImageNoise: Repeatable salt and pepper' = {
        Add-ImageNoise photo.png -Kind Impulse -Density 0.1 -Seed 1 | Export-Image speckled.png
    }
    'Export-Image: Write beside the originals' = {
        Get-ChildItem *.png | Invoke-NlMeans | Export-Image . -Suffix '.clean'
    }
    'Export-Image: Convert for sharing' = {
        Get-ChildItem *.png | Export-Image web -Format Jpeg -Quality 85 -StripMetadata
    }
    'Export-ImageComparison: Compare two filters' = {
        $photo = Import-Image photo.png
        ($photo | Invoke-NlMeans), ($photo | Remove-ImageNoise) | Export-ImageComparison report.html
    }
    'Export-ImageComparison: Check a sample of a batch' = {
        Invoke-ImageBatch . -Destination clean { $_ | Invoke-NlMeans } | Get-Random -Count 10 | Export-ImageComparison sample.png
    }
    'Import-Image: List sizes and depths' = {
        Get-ChildItem *.png | Import-Image
    }
    'Import-Image: Read a sample' = {
        (Import-Image photo.png).GetSample(10, 20)
    }
    'Invoke-AdaptiveGaussian: Denoise a photograph' = {
        Invoke-AdaptiveGaussian photo.png | Export-Image photo.clean.png
    }
    'Invoke-AdaptiveGaussian: Use the paper''s penalty, and save the scales' = {
        $result = Invoke-AdaptiveGaussian photo.png -Penalty 3000 -IncludeMap
        $result.Maps['Scale'] | Export-Image scale.tif
    }
    'Invoke-AdaptiveWindowSmoothing: Denoise a photograph' = {
        Invoke-AdaptiveWindowSmoothing photo.png -Kernel Cauchy | Export-Image photo.clean.png
    }
    'Invoke-AdaptiveWindowSmoothing: Remove texture too, and save the maps' = {
        $cartoon = Invoke-AdaptiveWindowSmoothing photo.png -NoiseModel Local -IncludeMap
        $cartoon.History[-1].Parameters['Iterations']
        $cartoon.Maps.Values | Export-Image maps
    }
    'Invoke-BilateralFilter: Remove noise' = {
        Invoke-BilateralFilter photo.png | Export-Image clean.png
    }
    'Invoke-BilateralFilter: Flatten wide areas' = {
        Invoke-BilateralFilter photo.png -Sigma 12 -RangeSigma 20 -Verbose | Export-Image flat.png
    }
    'Invoke-BilateralFilter: Run a chain of three' = {
        Invoke-BilateralFilter photo.png -Sigma 1 -RangeSigma 50 -Stages 3 | Export-Image chain.png
    }
    'Invoke-EdgeEnhancingDiffusion: Remove noise' = {
        Invoke-EdgeEnhancingDiffusion photo.png | Export-Image clean.png
    }
    'Invoke-EdgeEnhancingDiffusion: Smooth the outlines of shapes' = {
        New-TestImage Discs | Add-ImageNoise |
            Invoke-EdgeEnhancingDiffusion -Contrast 3 -Sigma 1.5 -Time 10 | Export-Image discs.png
    }
    'Invoke-GaussianFilter: Blur by a given amount' = {
        Invoke-GaussianFilter photo.png -Sigma 3 | Export-Image blurred.png
    }
    'Invoke-GaussianFilter: See which blur suits the noise' = {
        (New-TestImage | Add-ImageNoise | Invoke-GaussianFilter).History
    }
    'Invoke-IciDct: Denoise a photograph' = {
        Invoke-IciDct photo.png | Export-Image photo.clean.png
    }
    'Invoke-IciDct: Compare adaptive and fixed windows' = {
        $clean = New-TestImage
        $noisy = $clean | Add-ImageNoise
        $noisy | Invoke-IciDct | Measure-ImageQuality -Reference $clean
        $noisy | Invoke-IciDct -WindowSize 8 | Measure-ImageQuality -Reference $clean
    }
    'Invoke-IciLpa: Denoise, and see the threshold that was chosen' = {
        $result = New-TestImage | Add-ImageNoise | Invoke-IciLpa
        $result.History[-1].Parameters['Threshold']
    }
    'Invoke-IciLpa: Keep slopes, and save each quadrant''s sizes' = {
        $result = Invoke-IciLpa photo.png -Order 1 -IncludeMap
        $result.Maps.Values | Export-Image sizes
    }
    'Invoke-ImageBatch: Clean a tree and keep a log' = {
        Invoke-ImageBatch . -Destination clean -Recurse { $_ | Remove-ImageNoise } | Export-Csv log.csv
    }
    'Invoke-ImageBatch: Use a variable, and convert' = {
        $strength = 0.8
        Invoke-ImageBatch . -Destination web -Include *.png -Format Jpeg { $_ | Invoke-NlMeans -Strength $strength }
    }
    'Invoke-LinearDiffusion: Make a scale space' = {
        1, 4, 16 | ForEach-Object { Invoke-LinearDiffusion photo.png -Time $_ | Export-Image "time$_.png" }
    }
    'Invoke-MedianFilter: Remove salt-and-pepper noise' = {
        New-TestImage | Add-ImageNoise -Kind Impulse | Invoke-MedianFilter | Export-Image despeckled.png
    }
    'Invoke-MedianFilter: Estimate the background' = {
        Invoke-MedianFilter photo.png -Radius 50 | Export-Image background.png
    }
    'Invoke-MumfordShah: Make a cartoon and save its edges' = {
        $result = Invoke-MumfordShah photo.png -Alpha 1 -Beta 0.01 -IncludeMap
        $result | Export-Image cartoon.png
        $result.Maps.EdgeField | Export-Image edges.png -BitDepth 8
    }
    'Invoke-MumfordShah: Remove a texture and keep the shapes' = {
        New-TestImage Mosaic | Invoke-MumfordShah -Alpha 1 -Beta 0.01 -Context Texture, Direction | Export-Image shapes.png
    }
    'Invoke-NlMeans: Clean a folder' = {
        Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean
    }
    'Invoke-NlMeans: Keep a little grain, and see what was chosen' = {
        $result = Invoke-NlMeans photo.png -Strength 0.7
        $result.History
    }
    'Invoke-PeronaMalik: Remove noise' = {
        Invoke-PeronaMalik photo.png | Export-Image clean.png
    }
    'Invoke-PeronaMalik: Reduce a picture to flat regions' = {
        Invoke-PeronaMalik photo.png -Contrast 2 -Sigma 1 -Time 100 | Export-Image regions.png
    }
    'Invoke-RegionCovarianceSmoothing: Remove the texture from a photo' = {
        Invoke-RegionCovarianceSmoothing photo.png | Export-Image smooth.png
    }
    'Invoke-RegionCovarianceSmoothing: Keep sharper edges, with smaller patches' = {
        New-TestImage -Pattern Mosaic | Invoke-RegionCovarianceSmoothing -Model Mahalanobis -PatchRadius 2 -Bandwidth 0.3
    }
    'Invoke-TotalVariation: Remove noise, and see the weight' = {
        $result = Invoke-TotalVariation photo.png
        $result.History
    }
    'Invoke-TotalVariation: Make a cartoon' = {
        Invoke-TotalVariation photo.png -Weight 60 | Export-Image cartoon.png
    }
    'Invoke-TotalVariation: Follow the flow' = {
        25, 100 | ForEach-Object { Invoke-TotalVariation photo.png -Time $_ | Export-Image "flow$_.png" }
    }
    'Invoke-TwoClassSmoothing: Clean a noisy volume' = {
        $ball = New-TestImage -Pattern Discs -Width 64 -Height 64 -Depth 64
        $ball | Add-ImageNoise -NoiseSigma 20 | Invoke-TwoClassSmoothing | Measure-ImageQuality -Reference $ball
    }
    'Invoke-TwoClassSmoothing: Run the paper''s filter, and see where it found two classes' = {
        $result = New-TestImage -Pattern Discs | Add-ImageNoise -NoiseSigma 20 | Invoke-TwoClassSmoothing -Radius 5 -IncludeMap
        $result.Maps['TwoClasses'] | Export-Image classes.tif
    }
    'Join-StructureTexture: Boost detail' = {
        Split-StructureTexture photo.png | Join-StructureTexture -TextureGain 2 | Export-Image crisp.png
    }
    'Join-StructureTexture: Soften the fine scale and boost the coarse one' = {
        Split-StructureTexture photo.png -PatchRadius 2, 6 | Join-StructureTexture -TextureGain 0.5, 1.5
    }
    'Join-StructureTexture: Boost texture and drop the noise' = {
        Split-StructureTexture photo.png -Method AdaptiveWindow | Join-StructureTexture -TextureGain 1.5 -NoiseGain 0
    }
    'Measure-ImageNoise: Rank a folder by noise' = {
        Get-ChildItem *.png | Measure-ImageNoise | Sort-Object Sigma -Descending
    }
    'Measure-ImageNoise: See how noise grows with brightness' = {
        $noise = New-TestImage | Add-ImageNoise -Kind Poisson | Measure-ImageNoise
        $noise.PhotonGain
        $noise.BrightnessSigma
    }
    'Measure-ImageQuality: See what a filter gains' = {
        $clean = New-TestImage
        $noisy = $clean | Add-ImageNoise -NoiseSigma 20
        $noisy, ($noisy | Invoke-NlMeans) | Measure-ImageQuality -Reference $clean
    }
    'New-TestImage: Make a noisy picture' = {
        New-TestImage -Width 800 -Height 600 | Add-ImageNoise | Export-Image noisy.png
    }
    'Remove-ImageNoise: Clean a folder' = {
        Get-ChildItem *.png | Remove-ImageNoise | Export-Image clean
    }
    'Remove-ImageNoise: Take more time, and keep a little grain' = {
        Remove-ImageNoise photo.png -Effort Best -Strength 0.6 | Export-Image best.png
    }
    'Remove-ImageNoise: Check that only noise was removed' = {
        $result = Remove-ImageNoise photo.png -IncludeMap
        $result.Maps.Removed | Export-Image removed.tif
        $result.History
    }
    'Split-StructureTexture: Write the parts of a photo' = {
        Split-StructureTexture photo.png | Export-Image parts
    }
    'Split-StructureTexture: Three scales, with their signs, as float TIFF' = {
New-TestImage -Pattern Mosaic | Split-StructureTexture -PatchRadius 2, 4, 6 | Export-Image layers -Format Tiff -BitDepth 32
    }
    'Split-StructureTexture: Go on with one part' = {
        $parts = Split-StructureTexture photo.png -Method TotalVariation
        $parts.Structure | Invoke-MedianFilter | Export-Image cartoon.png
    }
}
