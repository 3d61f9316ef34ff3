namespace L0Notebooks.Files;

/// <summary>A stream for reading that checks a token as it goes, so that no parser above it has to.</summary>
internal sealed class CancellableStream(Stream inner, CancellationToken token) : Stream
{
    // A long read is made in pieces that take well under a second even from a slow disk.
    private const int BytesPerCheck = 1 << 20;

    public override bool CanRead => true;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    private Stream Inner => inner;

    /// <summary>The stream beneath a cancellable one; any other is its own.</summary>
    public static Stream Unwrap(Stream stream) => stream is CancellableStream wrapper ? wrapper.Inner : stream;

    // The buffer is filled unless the stream ends, as callers that are used to files may expect.
    public override int Read(Span<byte> buffer)
    {
        var filled = 0;
        while (filled < buffer.Length)
        {
            token.ThrowIfCancellationRequested();
            var count = inner.Read(buffer.Slice(filled, Math.Min(BytesPerCheck, buffer.Length - filled)));
            if (count == 0)
            {
                break;
            }

            filled += count;
        }

        return filled;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int ReadByte()
    {
        token.ThrowIfCancellationRequested();
        return inner.ReadByte();
    }

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
