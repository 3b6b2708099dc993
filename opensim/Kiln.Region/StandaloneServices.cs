using System;
using System.Net;
using Kiln.Client;
using Nini.Config;
using OpenSim.Framework.Servers;
using OpenSim.Framework.Servers.HttpServer;
using OpenSim.Framework.ServiceAuth;
using OpenSim.Region.Framework.Scenes;
using OpenSim.Server.Base;
using OpenSim.Server.Handlers.Asset;
using OpenSim.Server.Handlers.Avatar;
using OpenSim.Server.Handlers.Inventory;
using OpenSim.Services.Interfaces;

namespace Kiln.Region;

/// <summary>
/// A standalone has no Robust for kilnd to read. This offers the same three services, and only on
/// loopback, since whoever reaches them can change any resident's inventory.
/// </summary>
internal sealed class StandaloneServices
{
    private const string InventorySection = "InventoryService";

    private readonly IConfigSource _config;
    private readonly uint _port;

    public StandaloneServices(IConfigSource config, uint port)
    {
        // The server that is there already would be used, and it listens on every address.
        if (MainServer.ContainsHttpServer(port))
        {
            throw new KilnException(
                $"OpenSim uses port {port} itself. Give Kiln another in [{Settings.Section}], "
                + "such as: ServicePort = 8003");
        }
        _config = config;
        _port = port;
    }

    public static bool AreNeeded(IConfigSource config) =>
        config.Configs["Modules"].GetString("AvatarServices") == "LocalAvatarServicesConnector";

    /// <summary>If this fails, kilnd finds no grid, and says that it is not ready.</summary>
    public void Open(Scene scene)
    {
        try
        {
            IInventoryService inventory = LoadInventory();
            IServiceAuth guard = ServiceAuth.Create(_config, Settings.Section);
            IHttpServer server = MainServer.GetHttpServer(_port, IPAddress.Loopback);
            server.AddStreamHandler(new AssetServerGetHandler(scene.AssetService, guard, ""));
            server.AddStreamHandler(new AssetServerPostHandler(scene.AssetService, guard));
            server.AddStreamHandler(new XInventoryConnectorPostHandler(inventory, guard));
            server.AddStreamHandler(new AvatarServerPostHandler(scene.AvatarService, guard));
            Log.Info($"kilnd can read this standalone with: grid_url = http://127.0.0.1:{_port}");
        }
        catch (Exception e)
        {
            Log.Error($"The ServicePort {_port} could not be opened: {e.Message}");
        }
    }

    // On the hypergrid, the scene's own inventory service caches folders, with their versions.
    private IInventoryService LoadInventory()
    {
        IConfig section = _config.Configs[InventorySection];
        string plugin = section.GetString("LocalServiceModule")
            ?? section.GetString("LocalGridInventoryService");
        return ServerUtils.LoadPlugin<IInventoryService>(plugin, [_config, InventorySection])
            ?? throw new KilnException($"the inventory service {plugin} did not load");
    }
}
