using System;
using System.Threading.Tasks;
using Kiln.Client;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenSim.Framework;
using OpenSim.Region.ClientStack.LindenUDP;

namespace Kiln.Region;

/// <summary>
/// A client whose messages about appearance are the add-on's. None of their senders is virtual, but
/// the core calls them only through IClientAPI, which is named again here.
/// </summary>
internal sealed class KilnClientView(
    LLUDPServer server, LLUDPClient link, AuthenticateResponse login, UUID session,
    Residents residents, bool usesKiln)
    : LLClientView(server.Scene, server, link, login, link.AgentID, session, link.CircuitCode),
    IClientAPI
{
    private readonly object _lock = new();
    private volatile bool _usesKiln = usesKiln;
    private volatile bool _hasArrived;
    private Task _confirmations = Task.CompletedTask;
    private uint _lastReport;

    /// <summary>Once false, it stays so for the whole connection.</summary>
    public bool UsesKiln => _usesKiln;

    /// <summary>Nobody is shown the agent before this, though it is a root agent sooner.</summary>
    public void NoteArrival() => _hasArrived = true;

    /// <summary>Tells the client that the region does not bake after all.</summary>
    public void StopUsingKiln()
    {
        _usesKiln = false;
        if (SceneAgent is { IsChildAgent: false })
        {
            SendRegionHandshake();

            // An id that the avatar does not wear stands for all of its bakes.
            SendRebakeAvatarTextures(UUID.Random());
        }
    }

    /// <summary>
    /// LibreMetaverse takes a list of its wearables only from a region that does not bake. Without
    /// one, it would bake and record a part of its outfit in the next stock region.
    /// </summary>
    public async Task RemindAsync(AvatarWearable[] wearables)
    {
        // The library handles messages side by side, so each needs a head start.
        var pause = TimeSpan.FromSeconds(0.3);
        SendRegionHandshake();
        await Task.Delay(pause).ConfigureAwait(false);
        SendWearables(wearables, serial: 0);
        await Task.Delay(pause).ConfigureAwait(false);
        ((IClientAPI)this).SendRegionHandshake();
    }

    /// <summary>
    /// Whether an AgentIsNowWearing with this sequence number is the newest so far.
    /// </summary>
    public bool IsNewestReport(uint sequence)
    {
        // Viewers count packets in 24 bits.
        const uint Round = 1 << 24;
        lock (_lock)
        {
            bool isNewest =
                _lastReport == 0 || unchecked(sequence - _lastReport) % Round < Round / 2;
            _lastReport = isNewest ? sequence : _lastReport;
            return isNewest;
        }
    }

    /// <summary>
    /// A message that sends the client to the bake service, or with no version to the region.
    /// </summary>
    public void SendLook(
        UUID subject, byte[] visualParams, byte[] textureEntry, float hover, int? version)
    {
        if (version is null)
        {
            SendAppearance(subject, visualParams, textureEntry, hover);
            return;
        }
        var message = new AvatarAppearancePacket
        {
            Sender = { ID = subject },
            ObjectData = { TextureEntry = textureEntry },
            VisualParam = Array.ConvertAll(
                ServerBakes.Mark(visualParams, serverBaked: true),
                value => new AvatarAppearancePacket.VisualParamBlock { ParamValue = value }),
            AppearanceData = [new() { AppearanceVersion = 1, CofVersion = version.Value }],
            AppearanceHover = [new() { HoverHeight = new Vector3(0, 0, hover) }],
        };
        Send(message, ThrottleOutPacketType.Task);
    }

    void IClientAPI.SendRegionHandshake()
    {
        if (UsesKiln)
        {
            Send(Handshake.For(this), ThrottleOutPacketType.Unknown);
        }
        else
        {
            SendRegionHandshake();
        }
    }

    void IClientAPI.SendAppearance(
        UUID subject, byte[] visualParams, byte[] textureEntry, float hover)
    {
        if (UDPServer.Scene.GetScenePresence(subject)?.ControllingClient
            is KilnClientView { UsesKiln: true, _hasArrived: false })
        {
            return;
        }
        if (residents.Find(subject) is not Resident resident)
        {
            Show(visualParams, textureEntry, null);
        }
        else if (subject == AgentId)
        {
            // The core sends this when it has placed an arrival. The follower tells the wearer.
            resident.Updater.Tell(outfit => outfit.Placed());
        }
        else
        {
            resident.Display.ShowTo(Show, visualParams, textureEntry);
        }

        void Show(byte[] vector, byte[] faces, int? cofVersion) =>
            SendLook(subject, vector, faces, hover, VersionToSend(subject, faces, cofVersion));
    }

    void IClientAPI.SendInventoryItemCreateUpdate(InventoryItemBase item, uint callback) =>
        Confirm(item, UUID.Zero, callback);

    void IClientAPI.SendInventoryItemCreateUpdate(
        InventoryItemBase item, UUID transaction, uint callback) =>
        Confirm(item, transaction, callback);

    // A viewer loads a wearable when its link is confirmed. Confirmations keep their order.
    private void Confirm(InventoryItemBase item, UUID transaction, uint callback)
    {
        Resident? resident = residents.Find(AgentId);
        double seconds = resident is null ? 0 : InventoryEvents.NoteStored(resident, item);
        lock (_lock)
        {
            if (seconds <= 0 && _confirmations.IsCompleted)
            {
                SendInventoryItemCreateUpdate(item, transaction, callback);
                return;
            }
            _confirmations = Task.WhenAll(_confirmations, Task.Delay(TimeSpan.FromSeconds(seconds)))
                .ContinueWith(
                    _ => SendInventoryItemCreateUpdate(item, transaction, callback),
                    TaskScheduler.Default);
        }
    }

    private int? VersionToSend(UUID subject, byte[] textureEntry, int? cofVersion)
    {
        if (!UsesKiln || !residents.Monitor.IsReady
            || subject == AgentId || textureEntry.Length == 0)
        {
            return null;
        }
        if (cofVersion is not null)
        {
            return cofVersion;
        }
        Guid[] faces = Faces.Of(new Primitive.TextureEntry(textureEntry, 0, textureEntry.Length));

        // Kiln may have evicted a clone's bakes, unless somebody still wears them.
        bool isNpc = UDPServer.Scene.GetScenePresence(subject)?.IsNPC ?? false;
        bool areAtKiln = isNpc ? residents.AnyoneWears(faces) : ServerBakes.AreKilns(faces);
        return areAtKiln ? 0 : null;
    }

    private void Send(Packet message, ThrottleOutPacketType throttle) =>
        UDPServer.SendPacket(UDPClient, message, throttle, allowSplitting: false, null);
}
