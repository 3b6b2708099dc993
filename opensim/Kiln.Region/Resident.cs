using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Region.Framework.Interfaces;
using OpenSim.Region.Framework.Scenes;
using OpenSim.Services.Interfaces;

namespace Kiln.Region;

/// <summary>One root agent, and how Kiln's results get into its presence.</summary>
internal sealed class Resident : IWearer, IDisposable
{
    private const int SkirtFace = 19;
    private const int BodyPartTypes = 4;
    private const int WearableTypes = 17;

    private volatile ScenePresence _presence;
    private volatile Appearance? _appearance;
    private volatile float _height;
    private volatile string _savedRecord = "";

    public Resident(KilnApi kiln, ScenePresence presence)
    {
        _presence = presence;
        Session = presence.ControllingClient.SessionId;
        Updater = new OutfitUpdater(kiln, presence.UUID.Guid, this, Schedule.Usual);
    }

    public UUID Session { get; }

    public OutfitUpdater Updater { get; }

    public ScenePresence Presence
    {
        get => _presence;
        set => _presence = value;
    }

    /// <summary>Null until Kiln has answered.</summary>
    public Appearance? Appearance => _appearance;

    private IAssetCache Cache => _presence.Scene.RequestModuleInterface<IAssetCache>()
        ?? throw new KilnException("the region has no asset cache to serve bakes from");

    /// <summary>As OutfitUpdater.UpdateAsync, but a version also follows a teleport.</summary>
    public Task<Appearance?> UpdateAsync(int? postedVersion)
    {
        Task<Appearance?> update = Updater.UpdateAsync(postedVersion);
        NoteUnansweredVersion();
        return update;
    }

    public bool HasBake(Guid id) => Cache.Check(id.ToString());

    public void Wear(Appearance appearance, IReadOnlyDictionary<Guid, byte[]> files)
    {
        ScenePresence presence = _presence;
        if (presence.IsDeleted || presence.IsChildAgent)
        {
            throw new KilnException("the agent is between regions");
        }
        LogNewWarnings(appearance);

        // Until the cache has written an asset to its disk, it holds only a weak reference.
        AssetBase[] assets = [.. files.Select(file => CacheBake(file.Key, file.Value))];
        WearableCacheItem[] cacheItems = ListForCache(appearance, presence.Scene);

        // Stock regions relay the stored vector, and must not send viewers to a bake service.
        byte[] visualParams = ServerBakes.Mark(appearance.VisualParams, serverBaked: false);
        IAvatarFactoryModule factory = presence.Scene.AvatarFactory;
        if (!appearance.HasSameBodyAs(_appearance))
        {
            _height = appearance.Height;
        }
        _appearance = appearance;
        RestoreWearables();
        factory.SetAppearance(
            presence, Faces.ToEntry(appearance.Textures), visualParams, cacheItems);
        Resize(presence, new Vector3(appearance.Depth, appearance.Width, _height));
        GC.KeepAlive(assets);
    }

    // The avatar factory never tells the wearer, and tells the others only after two seconds.
    public void Announce()
    {
        ScenePresence presence = _presence;
        presence.SendAppearanceToAgent(presence);
        presence.SendAppearanceToAllOtherAgents();
        NoteUnansweredVersion();
    }

    // The factory's queue of saves is not used: it loses those who leave within seconds, and one
    // who leaves during their own save stops it until the simulator restarts.
    public void Save()
    {
        ScenePresence presence = _presence;
        if (presence is not { IsChildAgent: false, Appearance: AvatarAppearance appearance })
        {
            return;
        }

        // OpenSim empties a record and writes it key by key, so a needless save can be read in half.
        string record = string.Join("\n", new AvatarData(appearance).Data);
        if (record == _savedRecord)
        {
            return;
        }
        if (presence.Scene.AvatarService.SetAppearance(presence.UUID, appearance))
        {
            _savedRecord = record;
        }
    }

    public void SetHeight(float metres)
    {
        ScenePresence presence = _presence;
        if (presence is { IsDeleted: false, IsChildAgent: false } && _appearance is { } worn)
        {
            _height = metres;
            Resize(presence, new Vector3(worn.Depth, worn.Width, metres));
        }
    }

    public void Report(Exception failure)
    {
        string cause = failure is KilnException ? failure.Message : failure.ToString();
        Log.Warn($"The bake for {_presence.Name} failed, and will be tried again: {cause}");
    }

    /// <summary>Sets the presence's wearables to those of the last bake.</summary>
    public void RestoreWearables()
    {
        if (_appearance is not { Worn.Count: > 0 } appearance)
        {
            return;
        }
        AvatarWearable[] wearables =
            [.. Enumerable.Range(0, WearableTypes).Select(_ => new AvatarWearable())];
        foreach (WornItem item in appearance.Worn.Where(item => item.Type < WearableTypes))
        {
            wearables[item.Type].Add(new UUID(item.ItemId), new UUID(item.AssetId));
        }

        // Where Kiln had to wear a default, the avatar record keeps what it knows.
        AvatarWearable[] before = _presence.Appearance.Wearables;
        for (int type = 0; type < Math.Min(BodyPartTypes, before.Length); type++)
        {
            if (wearables[type].Count == 0)
            {
                wearables[type] = before[type];
            }
        }
        _presence.Appearance.Wearables = wearables;
    }

    public void Dispose() => Updater.Dispose();

    private void NoteUnansweredVersion()
    {
        if (_presence.Appearance is AvatarAppearance appearance)
        {
            appearance.Serial = CofVersions.ToSerial(Updater.UnansweredVersion);
        }
    }

    // As with a viewer's bakes, the region serves it and the grid does not store it.
    private AssetBase CacheBake(Guid id, byte[] file)
    {
        string creator = _presence.UUID.ToString();
        var asset = new AssetBase(new UUID(id), "Baked Texture", (sbyte)AssetType.Texture, creator)
        {
            Data = file,
            Local = true,
            Temporary = true,
        };
        Cache.Cache(asset);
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

    private static void Resize(ScenePresence presence, Vector3 size)
    {
        AvatarAppearance appearance = presence.Appearance;
        Vector3 before = appearance.AvatarBoxSize;
        appearance.SetSize(size);
        if (appearance.AvatarBoxSize != before)
        {
            presence.SetSize(appearance.AvatarBoxSize, appearance.AvatarFeetOffset);
        }
    }

    private void LogNewWarnings(Appearance appearance)
    {
        foreach (string warning in appearance.Warnings.Except(_appearance?.Warnings ?? []))
        {
            Log.Info($"For {_presence.Name}, {warning}");
        }
    }
}
