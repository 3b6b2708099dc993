using System;
using System.Collections.Generic;
using System.Linq;
using Kiln.Client;
using OpenSim.Framework;
using OpenSim.Region.Framework.Scenes;
using TeleportFlags = OpenSim.Framework.Constants.TeleportFlags;

namespace Kiln.Region;

/// <summary>Reads from a presence what its agent has brought along.</summary>
internal static class Arrivals
{
    /// <param name="isFresh">False if the agent has been in the region for a while.</param>
    public static Arrival Of(ScenePresence presence, bool isFresh)
    {
        AvatarAppearance appearance = presence.Appearance;
        var cacheIds = new Guid[AvatarAppearance.TEXTURE_COUNT];
        foreach (WearableCacheItem item in appearance.WearableCacheItems ?? [])
        {
            if (item?.TextureIndex < cacheIds.Length)
            {
                cacheIds[item.TextureIndex] = item.CacheId.Guid;
            }
        }
        Origin origin = isFresh ? OriginOf(presence) : Origin.ThisGrid;
        return new Arrival(
            origin, TravelNote.FromSerial(appearance.Serial), WearablesOf(appearance),
            Faces.Of(appearance.Texture), cacheIds, [.. appearance.VisualParams]);
    }

    private static Origin OriginOf(ScenePresence presence) =>
        presence.TeleportFlags.HasFlag(TeleportFlags.ViaHGLogin) ? Origin.Abroad
        : presence.TeleportFlags.HasFlag(TeleportFlags.ViaLogin) ? Origin.Login
        : Origin.ThisGrid;

    private static Wearing WearablesOf(AvatarAppearance appearance)
    {
        (int Type, WearableItem Item)[] layers = [.. LayersOf(appearance.Wearables)];

        // The outfit that OpenSim makes up for a new or unknown account is nobody's choice.
        var defaults =
            LayersOf(AvatarWearable.DefaultWearables).Select(layer => layer.Item.AssetID);
        if (layers.All(layer => defaults.Contains(layer.Item.AssetID))
            && appearance.VisualParams.SequenceEqual(new AvatarAppearance().VisualParams))
        {
            return Wearing.Unknown;
        }
        return Wearing.OfRecord(layers.Select(layer => (layer.Type, layer.Item.ItemID.Guid)));
    }

    private static IEnumerable<(int Type, WearableItem Item)> LayersOf(
        AvatarWearable[] wearables) =>
        wearables.SelectMany((layers, type) =>
            Enumerable.Range(0, layers?.Count ?? 0).Select(layer => (type, layers![layer])));
}
