using System;
using System.Linq;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenMetaverse.StructuredData;

namespace Kiln.Live;

/// <summary>One login. It sends and reports; viewer.py decides what to send.</summary>
internal sealed class Session
{
    private readonly GridClient client = new();

    public Session(Action<OSDMap> report)
    {
        client.Settings.USE_ASSET_CACHE = false;
        client.Settings.PARCEL_TRACKING = false;
        client.Settings.USE_INTERPOLATION_TIMER = false;
        client.Settings.FETCH_MISSING_INVENTORY = false;
        client.Settings.THROTTLE_OUTGOING_PACKETS = false;
        client.Settings.LOGIN_TIMEOUT = 120_000;

        client.Network.SimConnecting += (_, connecting) => Circuit.Open(connecting.Simulator);

        // Only a handler of every type is sure to see the packets in order.
        client.Network.RegisterCallback(PacketType.Default, OnPacket, false);

        void OnPacket(object? sender, PacketReceivedEventArgs received)
        {
            if (Reports.Describe(received.Packet) is OSDMap description)
            {
                description["port"] = received.Simulator.IPEndPoint.Port;
                report(description);
            }
        }
    }

    public void Run(OSDMap request, OSDMap reply)
    {
        var outfit = new Outfit(client);
        switch (request["do"].AsString())
        {
            case "log_in":
                LogIn(request, reply);
                break;
            case "log_out":
                TextureThread.End(client);
                client.Network.Logout();
                break;
            case "where":
                reply["port"] = client.Network.CurrentSim.IPEndPoint.Port;
                reply["arrived"] = client.Network.CurrentSim.AgentMovementComplete;
                reply["listening"] = client.Network.CurrentSim.Caps?.IsEventQueueRunning ?? false;
                break;
            case "capability":
                reply["url"] = Capability(request["port"], request["name"]);
                break;
            case "find_region":
                FindRegion(request["name"]);
                break;
            case "teleport":
                Teleport(request["x"], request["y"]);
                break;
            case "walk_east":
                client.Self.Movement.BodyRotation = Quaternion.Identity;
                client.Self.Movement.AtPos = request["walking"];
                client.Self.Movement.SendUpdate(true);
                break;
            case "link":
                outfit.Link(request["folder"], (OSDMap)request["item"], request["description"]);
                break;
            case "unlink":
                outfit.Unlink(request["link"]);
                break;
            case "save":
                outfit.Save((OSDMap)request["item"]);
                break;
            case "now_wearing":
                outfit.Announce((OSDArray)request["items"]);
                break;
            case "now_wearing_out_of_order":
                outfit.AnnounceOutOfOrder((OSDArray)request["first"], (OSDArray)request["second"]);
                break;
            case "request_textures":
                outfit.RequestTextures(request["agent"]);
                break;
            case "set_appearance":
                outfit.SetAppearance(
                    (OSDArray)request["faces"], (OSDArray)request["cache_ids"], request["vector"]);
                break;
            case "dress_bot":
                var assets = ((OSDArray)request["assets"]).Select(id => id.AsUUID());
                DressBot.Dress(client, new Uri(request["kiln"].AsString()), assets).Wait();
                break;
            default:
                throw new ArgumentException($"unknown request {request["do"]}");
        }
    }

    private void LogIn(OSDMap request, OSDMap reply)
    {
        client.Settings.SEND_AGENT_APPEARANCE = request["managed"];
        client.Settings.LOGIN_SERVER = request["url"];
        client.Network.RegisterLoginResponseCallback(OnResponse);
        LoginParams login = client.Network.DefaultLoginParams(
            request["first"], request["last"], request["password"], "Kiln live tests", "1");
        login.Start = request["start"];
        if (!client.Network.Login(login))
        {
            throw new InvalidOperationException(client.Network.LoginMessage);
        }

        void OnResponse(bool ok, bool redirect, string text, string why, LoginResponseData data)
        {
            InventoryFolder? folder = data.InventorySkeleton?
                .Where(f => f.ParentUUID == data.InventoryRoot)
                .Where(f => f.PreferredType == FolderType.CurrentOutfit)
                .OrderBy(f => f.UUID.ToString(), StringComparer.Ordinal)
                .FirstOrDefault();
            reply["bake_url"] = data.AgentAppearanceServiceURL ?? "";
            reply["cof_version"] = folder?.Version ?? 0;
        }
    }

    private string Capability(int port, string name)
    {
        lock (client.Network.Simulators)
        {
            Simulator? region = client.Network.Simulators.Find(s => s.IPEndPoint.Port == port);
            return region?.Caps?.CapabilityURI(name)?.ToString() ?? "";
        }
    }

    private void FindRegion(string name)
    {
        var packet = new MapNameRequestPacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.NameData.Name = Utils.StringToBytes(name);
        client.Network.SendPacket(packet);
    }

    private void Teleport(int x, int y)
    {
        ulong handle = Utils.UIntsToLong((uint)x * 256, (uint)y * 256);
        if (!client.Self.Teleport(handle, new Vector3(128, 128, 25)))
        {
            throw new InvalidOperationException(client.Self.TeleportMessage);
        }
    }
}
