using System;
using System.Collections.Generic;
using System.Linq;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Region.Framework.Scenes;
using OpenSim.Services.Interfaces;

namespace Kiln.Region;

/// <summary>One root agent in one region, and how its follower's steps are done there.</summary>
internal sealed class Resident : IWearer, IDisposable
{
    private const string SerialKey = "Serial";

    private readonly KilnClientView _client;
    private readonly Arrival _arrival;
    private volatile Appearance? _appearance;
    private volatile float _height;
    private volatile bool _isReleased;
    private string _savedRecord = "";

    public Resident(KilnApi kiln, ScenePresence presence, KilnClientView client, Arrival arrival)
    {
        Presence = presence;
        _client = client;
        _arrival = arrival;
        _height = presence.Appearance.AvatarHeight;
        Display = new Display(isHeld: arrival.Origin == Origin.Login);
        Updater = new OutfitUpdater(kiln, presence.UUID.Guid, this, arrival, new Schedule());
    }

    public ScenePresence Presence { get; }

    public Display Display { get; }

    public OutfitUpdater Updater { get; }

    public FreshLinks FreshLinks { get; } = new();

    /// <summary>Null until Kiln has answered.</summary>
    public Appearance? Appearance => _appearance;

    public bool IsGone =>
        _isReleased || Presence.IsDeleted || Presence.IsChildAgent
        || !_client.IsActive || !_client.UsesKiln;

    public bool IsInTransit => Presence.IsInTransit;

    public bool HasBake(Guid id) => PresenceBakes.CacheOf(Presence).Check(id.ToString());

    // Until the first bake, observers get what the core has. It drops faces that it has no file
    // for, and a look without any image cannot be told for Kiln's.
    public bool IsSeenIn(Appearance appearance)
    {
        Guid[] faces = Faces.Of(Presence.Appearance.Texture);
        return _appearance is not null
            || (appearance.IsShownBy(faces) && ServerBakes.AreKilns(faces));
    }

    public void Wear(Appearance appearance, IReadOnlyDictionary<Guid, byte[]> files)
    {
        foreach (string warning in appearance.Warnings.Except(_appearance?.Warnings ?? []))
        {
            Log.Info($"For {Presence.Name}, {warning}");
        }

        // A height that was corrected for attachments stands until they have been measured again.
        bool keepsHeight = _appearance is null
            ? appearance.HasAttachments && _arrival.Shows(appearance)
            : appearance.HasSameBodyAs(_appearance);
        _height = keepsHeight ? _height : appearance.Height;
        PresenceBakes.Set(Presence, appearance, files);
        _appearance = appearance;
        Display.Set(appearance);
        SetHeight(_height);
    }

    public void Announce()
    {
        Display.Release();
        Presence.SendAppearanceToAllOtherAgents();
    }

    public void Record(Appearance appearance)
    {
        if (appearance.Worn.Count == 0)
        {
            return;
        }
        AvatarWearable[] wearables =
            [.. Enumerable.Range(0, Wearing.TypeCount).Select(_ => new AvatarWearable())];
        foreach (WornItem item in appearance.Worn.Where(item => item.Type < Wearing.TypeCount))
        {
            wearables[item.Type].Add(new UUID(item.ItemId), new UUID(item.AssetId));
        }

        // Where Kiln had to wear a default, the avatar record keeps what it knows.
        AvatarWearable[] before = Presence.Appearance.Wearables;
        for (int type = 0; Wearing.IsBodyPart(type) && type < before.Length; type++)
        {
            if (wearables[type].Count == 0)
            {
                wearables[type] = before[type];
            }
        }
        Presence.Appearance.Wearables = wearables;
    }

    public void Remind() => _ = _client.RemindAsync(Presence.Appearance.Wearables);

    public void TellWearer(int label)
    {
        float hover = Presence.Appearance.AvatarPreferencesHoverZ;
        Display.ShowTo(Send, [], []);

        void Send(byte[] visualParams, byte[] faces, int? cofVersion) =>
            _client.SendLook(Presence.UUID, visualParams, faces, hover, label);
    }

    // The listing also corrects the viewer's count of the folder's items, without which it stops
    // counting versions.
    public void Recount(Guid folder, int version)
    {
        IInventoryService inventory = Presence.Scene.InventoryService;
        if (folder == Guid.Empty
            || inventory.GetFolder(Presence.UUID, new UUID(folder)) is not { } found)
        {
            return;
        }
        if (version > found.Version && version <= ushort.MaxValue)
        {
            found.Version = (ushort)version;
            inventory.UpdateFolder(found);
        }
        Presence.Scene.SendInventoryUpdate(_client, found, fetchFolders: false, fetchItems: true);
    }

    public void HandOver()
    {
        Log.Info(
            $"{Presence.Name} bakes for themselves here, since the grid may not list what they "
            + "wear.");
        StopUsingKiln();
    }

    public void StopUsingKiln()
    {
        _client.StopUsingKiln();
        Dispose();
    }

    public void Leave(TravelNote note)
    {
        if (Presence.Appearance is AvatarAppearance appearance)
        {
            appearance.Serial = note.ToSerial();
        }
    }

    // The factory's queue of saves is not used: it loses those who leave within seconds, and one
    // who leaves during their own save stops it until the simulator restarts.
    public void Save()
    {
        if (Presence is not { IsChildAgent: false, Appearance: AvatarAppearance appearance })
        {
            return;
        }

        // OpenSim empties a record and writes it key by key, so a needless save can be read in
        // half. Of the note in the serial number, the next login reads only one field.
        Dictionary<string, string> data = new AvatarData(appearance).Data;
        data[SerialKey] = $"{TravelNote.FromSerial(appearance.Serial).FolderCopy}";
        string record = string.Join("\n", data);
        if (record != _savedRecord
            && Presence.Scene.AvatarService.SetAppearance(Presence.UUID, appearance))
        {
            _savedRecord = record;
        }
    }

    public void SetHeight(float metres)
    {
        if (IsGone || _appearance is not Appearance worn)
        {
            return;
        }
        _height = metres;
        AvatarAppearance appearance = Presence.Appearance;
        Vector3 before = appearance.AvatarBoxSize;
        appearance.SetSize(new Vector3(worn.Depth, worn.Width, metres));
        if (appearance.AvatarBoxSize != before)
        {
            Presence.SetSize(appearance.AvatarBoxSize, appearance.AvatarFeetOffset);
        }
    }

    public void Report(Exception failure)
    {
        if (!IsGone)
        {
            string cause = failure is KilnException ? failure.Message : failure.ToString();
            Log.Warn($"The bake for {Presence.Name} failed, and will be tried again: {cause}");
        }
    }

    public void Dispose()
    {
        _isReleased = true;
        Updater.Dispose();
    }
}
