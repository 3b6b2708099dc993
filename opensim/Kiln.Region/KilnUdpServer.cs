using System;
using System.Net;
using Nini.Config;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Region.ClientStack.LindenUDP;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>The stock UDP server, whose clients are KilnClientViews.</summary>
internal sealed class KilnUdpServer(Scene scene, IConfigSource config, Residents residents)
    : LLUDPServer(
        scene.RegionInfo.InternalEndPoint.Address, (uint)scene.RegionInfo.InternalEndPoint.Port,
        scene.RegionInfo.ProxyOffset, config, scene.AuthenticateHandler)
{
    // Where the handler is public, which is after 0.9.3.0, the client calls it itself.
    private static readonly bool NeedsLogoutHandler =
        typeof(LLUDPServer).GetMethod(nameof(LogoutHandler)) is null;

    private readonly object _admission = new();

    /// <summary>
    /// Firestorm reports every step of undressing on its way to a new outfit. One of these that was
    /// lost and is sent again would come last, and leave it undressed. So it is only acknowledged.
    /// </summary>
    public override void PacketReceived(UDPPacketBuffer buffer)
    {
        if (SequenceOfReport(buffer) is uint sequence
            && buffer.RemoteEndPoint is IPEndPoint sender
            && Scene.TryGetClient(sender, out IClientAPI client)
            && client is KilnClientView { UsesKiln: true } view
            && !view.IsNewestReport(sequence))
        {
            SendAckImmediate(sender, sequence);
            FreeUDPBuffer(buffer);
            return;
        }
        base.PacketReceived(buffer);
    }

    protected override IClientAPI AddClient(
        uint circuitCode, UUID agentID, UUID sessionID, IPEndPoint remoteEndPoint,
        AuthenticateResponse sessionInfo)
    {
        // Kiln cannot read a hypergrid visitor's inventory.
        bool isLocal = Scene.UserManagementModule?.IsLocalGridUser(agentID) ?? true;
        string name = $"{sessionInfo.LoginInfo.First} {sessionInfo.LoginInfo.Last}";
        bool usesKiln =
            isLocal && residents.Monitor.IsReady && !residents.IsOptedOut(Scene, name, agentID);
        lock (_admission)
        {
            if (Scene.TryGetClient(agentID, out IClientAPI earlier))
            {
                if (IsSameLogin(earlier, circuitCode, sessionID, sessionInfo)
                    && earlier.RemoteEndPoint.Equals(remoteEndPoint))
                {
                    return earlier;
                }
                Scene.CloseAgent(agentID, true);
            }
            var link = new LLUDPClient(
                this, ThrottleRates, Throttle, circuitCode, agentID, remoteEndPoint,
                m_defaultRTO, m_maxRTO);
            return Start(
                new KilnClientView(this, link, sessionInfo, sessionID, residents, usesKiln));
        }
    }

    // A packet has flags, a sequence number, the length of an extra header, and the message's
    // number.
    private static uint? SequenceOfReport(UDPPacketBuffer buffer)
    {
        const int SequenceAt = 1;
        const int ExtraLengthAt = 5;
        const int NumberAt = 6;
        const uint AgentIsNowWearing = 0xffff017f;
        byte[] bytes = buffer.Data;
        bool isReport = buffer.DataLength >= NumberAt + sizeof(uint)
            && bytes[ExtraLengthAt] == 0
            && BigEndian(NumberAt) == AgentIsNowWearing;
        return isReport ? BigEndian(SequenceAt) : null;

        uint BigEndian(int at) =>
            (uint)IPAddress.NetworkToHostOrder(BitConverter.ToInt32(bytes, at));
    }

    private static bool IsSameLogin(
        IClientAPI client, uint circuitCode, UUID sessionID, AuthenticateResponse sessionInfo) =>
        client.SceneAgent is not null
        && client.CircuitCode == circuitCode
        && client.SessionId == sessionID
        && client.SecureSessionId == sessionInfo.LoginInfo.SecureSession;

    private KilnClientView Start(KilnClientView client)
    {
        client.DebugPacketLevel = DefaultClientPacketDebugLevel;
        client.DisableFacelights = m_disableFacelights;
        if (NeedsLogoutHandler)
        {
            client.OnLogout += LogoutHandler;
        }
        client.Start();
        return client;
    }
}
