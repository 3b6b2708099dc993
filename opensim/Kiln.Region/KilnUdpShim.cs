using System.Net;
using Mono.Addins;
using Nini.Config;
using OpenSim.Region.ClientStack.LindenUDP;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>
/// Takes the place of the stock UDP stack. If that is off and the add-on is too, this is the stock
/// stack, so that a wrong setting never leaves a region without one.
/// </summary>
[Extension(Path = "/OpenSim/RegionModules", NodeName = "RegionModule", Id = "KilnUdpShim")]
public sealed class KilnUdpShim : LLUDPServerShim
{
    internal const string StockStackKey = "Setup_LLUDPServerShim";

    public override string Name => "KilnUdpShim";

    // Two stacks would both bind the region's port without an error, and the stock one would win.
    internal static bool IsStockStackOn(IConfigSource source) =>
        source.Configs["Modules"]?.GetString(StockStackKey) != "disabled";

    public override void AddRegion(Scene scene)
    {
        if (IsStockStackOn(m_Config))
        {
            return;
        }
        if (scene.RequestModuleInterface<Residents>() is not Residents residents)
        {
            base.AddRegion(scene);
            return;
        }
        IPEndPoint address = scene.RegionInfo.InternalEndPoint;
        m_udpServer = new KilnUdpServer(scene, m_Config, residents);
        address.Port = m_udpServer.Port;
        AddScene(scene);
    }

    public override void RegionLoaded(Scene scene)
    {
        if (m_udpServer is not null)
        {
            base.RegionLoaded(scene);
        }
    }

    public override void RemoveRegion(Scene scene)
    {
        if (m_udpServer is not null)
        {
            base.RemoveRegion(scene);
        }
    }
}
