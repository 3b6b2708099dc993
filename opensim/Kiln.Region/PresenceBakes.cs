using System;
using System.Collections.Generic;
using System.Linq;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Region.CoreModules.Avatar.AvatarFactory;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>Puts Kiln's bakes where a simulator keeps those that a viewer has uploaded.</summary>
internal static class PresenceBakes
{
    private const int SkirtFace = 19;

    public static IAssetCache CacheOf(ScenePresence presence) =>
        presence.Scene.RequestModuleInterface<IAssetCache>()
        ?? throw new KilnException("the region has no asset cache to serve bakes from");

    /// <param name="files">Those of the bakes that are not in the region's cache yet.</param>
    public static void Set(
        ScenePresence presence, Appearance look, IReadOnlyDictionary<Guid, byte[]> files)
    {
        // Until the cache has written an asset to its disk, it holds only a weak reference.
        AssetBase[] assets = [.. files.Select(file => Cache(presence, file.Key, file.Value))];
        WearableCacheItem[] cacheItems = ListForCache(look, presence.Scene);
        Primitive.TextureEntry faces = Faces.ToEntry(look.Textures);

        // Stock regions relay the stored vector, and must not send viewers to a bake service.
        byte[] visualParams = ServerBakes.Mark(look.VisualParams, serverBaked: false);

        // SetAppearance() does the same, but also tells every observer again two seconds later.
        if (presence.Scene.AvatarFactory is AvatarFactoryModule stock)
        {
            presence.Appearance.SetVisualParams(visualParams);
            presence.Appearance.SetTextureEntries(faces);
            stock.UpdateBakedTextureCache(presence, cacheItems);
        }
        else
        {
            presence.Scene.AvatarFactory.SetAppearance(presence, faces, visualParams, cacheItems);
        }
        GC.KeepAlive(assets);
    }

    // As with a viewer's bakes, the region serves it and the grid does not store it.
    private static AssetBase Cache(ScenePresence presence, Guid id, byte[] file)
    {
        string creator = presence.UUID.ToString();
        var asset = new AssetBase(new UUID(id), "Baked Texture", (sbyte)AssetType.Texture, creator)
        {
            Data = file,
            Local = true,
            Temporary = true,
        };
        CacheOf(presence).Cache(asset);
        return asset;
    }

    // The factory looks for each of these in the cache, and asks the viewer to rebake if it fails.
    // It clears the newer faces that are not listed, but a skirt that is taken off must be.
    private static WearableCacheItem[] ListForCache(Appearance appearance, Scene scene)
    {
        var items = new List<WearableCacheItem>();
        foreach (Bake bake in appearance.Bakes)
        {
            var id = new UUID(bake.Id);
            bool isUnused = id == AppearanceManager.DEFAULT_AVATAR_TEXTURE;
            bool isListed = isUnused
                ? bake.Face == SkirtFace
                : bake.HasFile || scene.AssetService.Get(id.ToString()) is not null;
            if (isListed)
            {
                items.Add(new WearableCacheItem
                {
                    TextureIndex = (uint)bake.Face,
                    CacheId = new UUID(bake.CacheId),
                    TextureID = id,
                });
            }
        }
        return [.. items];
    }
}
