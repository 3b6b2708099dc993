using System;
using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

/// <summary>How a server's bakes are told from those that a viewer made.</summary>
public static class ServerBakes
{
    /// <summary>The visual param that sends a viewer to the bake service.</summary>
    private const int VersionParam = 251;

    private const int FirstUniversalFace = 40;

    private static readonly int[] BakedFaces = [8, 9, 10, 11, 19, 20, 40, 41, 42, 43, 44];

    private static readonly Guid[] NoImage =
    [
        Guid.Empty,
        new("c228d1cf-4b5d-4ba8-84f4-899a0796aa97"),
        new("3a367d1c-bef1-6d43-7595-e88c1e3aadb3"),
    ];

    /// <summary>Whether the given ids, one for each face, are bakes of some Kiln.</summary>
    public static bool AreKilns(IReadOnlyList<Guid> faces)
    {
        Guid[] images = ImagesOf(faces);
        return images.Length > 0 && images.All(IsCutFromDigest);
    }

    /// <summary>Whether they are bakes that a client has made.</summary>
    public static bool AreClients(IReadOnlyList<Guid> faces) =>
        !ImagesOf(faces).All(IsCutFromDigest);

    /// <summary>
    /// Kiln's ids are UUIDs of version 8. One of a viewer's may look so by chance, but not all.
    /// </summary>
    public static bool IsCutFromDigest(Guid id)
    {
        string text = id.ToString();
        return text[14] == '8' && text[19] is '8' or '9' or 'a' or 'b';
    }

    public static bool IsImage(Guid id) => !NoImage.Contains(id);

    /// <summary>
    /// Whether the face is one of the six that are baked without a universal wearable.
    /// </summary>
    public static bool IsClassic(int face) => face < FirstUniversalFace;

    public static bool AreClaimedBy(IReadOnlyList<byte> visualParams) =>
        visualParams.Count > VersionParam && visualParams[VersionParam] != 0;

    /// <summary>A copy of the vector that does, or does not, claim a server's bakes.</summary>
    public static byte[] Mark(IReadOnlyList<byte> visualParams, bool serverBaked)
    {
        byte[] copy = [.. visualParams];
        if (copy.Length > VersionParam)
        {
            copy[VersionParam] = serverBaked ? (byte)1 : (byte)0;
        }
        return copy;
    }

    private static Guid[] ImagesOf(IReadOnlyList<Guid> faces) =>
        [.. BakedFaces.Select(face => faces[face]).Where(IsImage)];
}
