@{
    RootModule           = 'bin/EdgeSmoothing.Cmdlets.dll'
    RequiredAssemblies   = @('bin/EdgeSmoothing.Core.dll')
    FormatsToProcess     = @('bin/EdgeSmoothing.Format.ps1xml')
    ModuleVersion        = '1.1.0'
    GUID                 = '5c9d59e3-b1a1-4ce9-8636-bc8a3e3270a4'
    Author               = 'The EdgeSmoothing contributors'
    Copyright            = '(c) 2026 The EdgeSmoothing contributors. MIT licence.'
    Description          = 'Edge-preserving smoothing and denoising for photos, scans and image stacks, with no tuning.'
    PowerShellVersion    = '7.4'
    CompatiblePSEditions = @('Core')

    CmdletsToExport      = @(
        'Add-ImageNoise'
        'Export-Image'
        'Export-ImageComparison'
        'Import-Image'
        'Invoke-AdaptiveGaussian'
        'Invoke-AdaptiveWindowSmoothing'
        'Invoke-BilateralFilter'
        'Invoke-EdgeEnhancingDiffusion'
        'Invoke-GaussianFilter'
        'Invoke-GuidedFilter'
        'Invoke-IciDct'
        'Invoke-IciLpa'
        'Invoke-ImageBatch'
        'Invoke-L0Smoothing'
        'Invoke-LinearDiffusion'
        'Invoke-MedianFilter'
        'Invoke-MumfordShah'
        'Invoke-NlMeans'
        'Invoke-PeronaMalik'
        'Invoke-RegionCovarianceSmoothing'
        'Invoke-RollingGuidanceFilter'
        'Invoke-TotalVariation'
        'Invoke-TwoClassSmoothing'
        'Invoke-WlsSmoothing'
        'Join-StructureTexture'
        'Measure-ImageNoise'
        'Measure-ImageQuality'
        'New-TestImage'
        'Remove-ImageBanding'
        'Remove-ImageNoise'
        'Split-StructureTexture'
    )
    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()

    PrivateData          = @{
        PSData = @{
            Tags = @(
                'Image', 'Denoise', 'Noise', 'Smoothing', 'Photo', 'Scan', 'Microscopy', 'MRI', 'NLMeans', 'Batch'
                'PNG', 'JPEG', 'TIFF', 'NIfTI', 'PSEdition_Core', 'Linux', 'Windows', 'MacOS'
            )
        }
    }
}
