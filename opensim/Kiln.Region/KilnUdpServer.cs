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

    protected override IClientAPI AddClient(
        uint circuitCode, UUID agentID, UUID sessionID, IPEndPoint remoteEndPoint,
        AuthenticateResponse sessionInfo)
    {
        // Kiln cannot read a hypergrid visitor's inventory.
        bool isLocal = Scene.UserManagementModule?.IsLocalGridUser(agentID) ?? true;
        bool usesKiln = isLocal && residents.Monitor.IsReady;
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
            return Start(new KilnClientView(
                this, link, sessionInfo, sessionID, usesKiln ? residents : null));
        }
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
