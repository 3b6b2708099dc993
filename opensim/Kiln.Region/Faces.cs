using System;
using System.Collections.Generic;
using System.Linq;
using OpenMetaverse;
using OpenSim.Framework;

namespace Kiln.Region;

/// <summary>Between an avatar's texture entry and a plain list with an id for each face.</summary>
internal static class Faces
{
    public static Guid[] Of(Primitive.TextureEntry entry)
    {
        // GetFace() would add the face to an entry that other threads are reading.
        var faces = entry.FaceTextures.Take(AvatarAppearance.TEXTURE_COUNT);
        return [.. faces.Select(face => (face ?? entry.DefaultTexture)?.TextureID.Guid ?? default)];
    }

    public static Primitive.TextureEntry ToEntry(IReadOnlyList<Guid> faces)
    {
        var entry = new Primitive.TextureEntry(AppearanceManager.DEFAULT_AVATAR_TEXTURE);
        for (int face = 0; face < faces.Count; face++)
        {
            entry.CreateFace((uint)face).TextureID = new UUID(faces[face]);
        }
        return entry;
    }
}
