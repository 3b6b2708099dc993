using System.Reflection;
using OpenMetaverse;

namespace Kiln.Live;

/// <summary>
/// Ends libopenmetaverse's texture thread, which tests do not need. At logout the library would
/// abort it, and on .NET 8 that throws.
/// </summary>
internal static class TextureThread
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    public static void End(GridClient client)
    {
        var pipeline = typeof(AssetManager).GetField("Texture", Hidden)!.GetValue(client.Assets);
        typeof(TexturePipeline).GetField("_Running", Hidden)!.SetValue(pipeline, false);
    }
}
