using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Kiln.Client.Tests;

/// <summary>Mesh assets that are no more than a skin.</summary>
internal static class Meshes
{
    /// <summary>One that moves the joint to that height above its parent.</summary>
    public static byte[] WithJoint(string joint, double z)
    {
        double[] matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, z, 1];
        byte[] matrices = Array(Array([.. matrix.Select(Real)]));
        byte[] skin = Deflate(Map(
            ("joint_names", Array(Text('s', joint))),
            ("inverse_bind_matrix", matrices),
            ("alt_inverse_bind_matrix", matrices)));
        byte[] place = Map(("offset", Tagged('i', 0)), ("size", Tagged('i', skin.Length)));
        return [.. Map(("high_lod", place), ("skin", place)), .. skin];
    }

    private static byte[] Tagged(char tag, int number)
    {
        byte[] bytes = [(byte)tag, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(1), number);
        return bytes;
    }

    private static byte[] Real(double number)
    {
        byte[] bytes = [(byte)'r', .. new byte[sizeof(double)]];
        BinaryPrimitives.WriteDoubleBigEndian(bytes.AsSpan(1), number);
        return bytes;
    }

    private static byte[] Text(char tag, string text) =>
        [.. Tagged(tag, text.Length), .. Encoding.ASCII.GetBytes(text)];

    private static byte[] Array(params byte[][] items) =>
        [.. Tagged('[', items.Length), .. items.SelectMany(item => item), (byte)']'];

    private static byte[] Map(params (string Key, byte[] Value)[] members) =>
    [
        .. Tagged('{', members.Length),
        .. members.SelectMany(member => Text('k', member.Key).Concat(member.Value)),
        (byte)'}',
    ];

    private static byte[] Deflate(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var stream = new ZLibStream(packed, CompressionMode.Compress))
        {
            stream.Write(content);
        }
        return packed.ToArray();
    }
}
