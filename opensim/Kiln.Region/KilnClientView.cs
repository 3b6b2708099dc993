using System;
using Kiln.Client;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenSim.Framework;
using OpenSim.Region.ClientStack.LindenUDP;

namespace Kiln.Region;

/// <summary>
/// A client for which two messages can say that the region bakes. Neither sender is virtual, but
/// the core calls them only through IClientAPI, which is named again here.
/// </summary>
/// <param name="residents">Null for a client that is to bake for itself.</param>
internal sealed class KilnClientView(
    LLUDPServer server, LLUDPClient link, AuthenticateResponse login, UUID session,
    Residents? residents)
    : LLClientView(server.Scene, server, link, login, link.AgentID, session, link.CircuitCode),
    IClientAPI
{
    /// <summary>Settled for the whole connection, since viewers change over badly.</summary>
    public bool UsesKiln => residents is not null;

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
        if (VersionToSend(subject, textureEntry) is not int version)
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
            AppearanceData = [new() { AppearanceVersion = 1, CofVersion = version }],
            AppearanceHover = [new() { HoverHeight = new Vector3(0, 0, hover) }],
        };
        Send(message, ThrottleOutPacketType.Task);
    }

    private int? VersionToSend(UUID subject, byte[] textureEntry)
    {
        if (residents is null || textureEntry.Length == 0)
        {
            return null;
        }
        var entry = new Primitive.TextureEntry(textureEntry, 0, textureEntry.Length);
        bool isNpc = UDPServer.Scene.GetScenePresence(subject)?.IsNPC ?? false;
        return residents.VersionToSend(AgentId, subject, isNpc, Faces.Of(entry));
    }

    private void Send(Packet message, ThrottleOutPacketType throttle) =>
        UDPServer.SendPacket(UDPClient, message, throttle, allowSplitting: false, null);
}
