using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace EdgeSmoothing.Execution;

/// <summary>
/// Zeroed memory outside the managed heap, aligned to a cache line. The collector is told its size, and frees it with its last
/// owner unless that has disposed of it.
/// </summary>
internal sealed unsafe class MemoryBlock : IDisposable
{
    private static long s_bytesInMemory;

    private readonly long _bytes;
    private readonly MemoryMappedViewAccessor? _view;
    private nint _allocation;

    private MemoryBlock(long bytes, nint allocation, MemoryMappedViewAccessor? view)
    {
        (_bytes, _allocation, _view) = (bytes, allocation, view);
        Start = (byte*)((allocation + Cpu.CacheLine - 1) & -Cpu.CacheLine);
        Interlocked.Add(ref s_bytesInMemory, IsInFile ? 0 : bytes);
        GC.AddMemoryPressure(bytes);
    }

    ~MemoryBlock() => Free();

    /// <summary>Of all blocks that are not in files.</summary>
    public static long BytesInMemory => Interlocked.Read(ref s_bytesInMemory);

    public byte* Start { get; }

    public bool IsInFile => _view is not null;

    public static MemoryBlock InMemory(long bytes)
    {
        void* allocation = NativeMemory.AllocZeroed((nuint)bytes + Cpu.CacheLine);
        HugePages.Advise(allocation, (nuint)bytes);
        return new(bytes, (nint)allocation, null);
    }

    /// <summary>The system keeps as much of it in memory as it has room for.</summary>
    public static MemoryBlock InFile(long bytes)
    {
        using FileStream file = ScratchFile.Create(bytes);
        using var map = MemoryMappedFile.CreateFromFile(
            file, null, bytes, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: true);
        MemoryMappedViewAccessor view = map.CreateViewAccessor();
        return new(bytes, view.SafeMemoryMappedViewHandle.DangerousGetHandle(), view);
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free()
    {
        if (Interlocked.Exchange(ref _allocation, 0) is not 0 and nint allocation)
        {
            // Disposing of the view itself would first write it all to the disk.
            _view?.SafeMemoryMappedViewHandle.Dispose();
            NativeMemory.Free(IsInFile ? null : (void*)allocation);
            Interlocked.Add(ref s_bytesInMemory, IsInFile ? 0 : -_bytes);
            GC.RemoveMemoryPressure(_bytes);
        }
    }
}
