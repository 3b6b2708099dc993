using System;
using System.Collections.Generic;
using System.Linq;
using System.Net;
using System.Threading;
using Mono.Addins;
using Nini.Config;
using OpenMetaverse;
using OpenMetaverse.StructuredData;
using OpenSim.Framework;
using OpenSim.Framework.Servers;
using OpenSim.Framework.Servers.HttpServer;
using OpenSim.Region.Framework.Interfaces;
using OpenSim.Region.Framework.Scenes;
using OpenSim.Server.Base;
using OpenSim.Server.Handlers.Asset;
using OpenSim.Server.Handlers.Avatar;
using OpenSim.Server.Handlers.Inventory;
using OpenSim.Services.Interfaces;

[assembly: Addin("LiveProbe", OpenSim.VersionInfo.VersionNumber)]
[assembly: AddinDependency("OpenSim.Region.Framework", OpenSim.VersionInfo.VersionNumber)]

namespace Kiln.Live;

/// <summary>Console commands that show tests a simulator's inside. Each answers in JSON.</summary>
[Extension(Path = "/OpenSim/RegionModules", NodeName = "RegionModule", Id = "LiveProbe")]
public sealed class ProbeModule : ISharedRegionModule
{
    private readonly List<Scene> scenes = [];

    public string Name => "LiveProbe";

    public Type? ReplaceableInterface => null;

    public void Initialise(IConfigSource source)
    {
        AddCommand("open", _ => Open());
        AddCommand("presence", words => Describe(RootPresence(words[2])));
        AddCommand("clone", words => Clone(RootPresence(words[2])));
        AddCommand("linger", words => Linger(RootPresence(words[2])));
        AddCommand("handshake", _ => ResendHandshakes());
        AddCommand("services", words => OpenServices(source, uint.Parse(words[2])));
    }

    public void AddRegion(Scene scene) => scenes.Add(scene);

    public void RemoveRegion(Scene scene) => scenes.Remove(scene);

    public void RegionLoaded(Scene scene) { }

    public void PostInitialise() { }

    public void Close() { }

    /// <summary>A command that returns null prints nothing, and the test asks again.</summary>
    private static void AddCommand(string name, Func<string[], OSDMap?> run)
    {
        void Answer(string module, string[] words)
        {
            if (run(words) is OSDMap answer)
            {
                Console.WriteLine("[PROBE]: " + OSDParser.SerializeJsonString(answer, true));
            }
        }

        string command = "probe " + name;
        MainConsole.Instance.Commands.AddCommand("Probe", false, command, command, "", Answer);
    }

    private OSDMap? Open() => scenes.All(scene => scene.LoginsEnabled) ? [] : null;

    private ScenePresence? RootPresence(string id) => scenes
        .Select(scene => scene.GetScenePresence(UUID.Parse(id)))
        .FirstOrDefault(presence => presence is { IsChildAgent: false });

    private static OSDMap? Describe(ScenePresence? presence)
    {
        if (presence?.PhysicsActor is null)
        {
            return null;
        }
        var items = new OSDArray();
        foreach (AvatarWearable layers in presence.Appearance.Wearables)
        {
            for (int layer = 0; layer < layers.Count; layer++)
            {
                items.Add(layers[layer].ItemID.ToString());
            }
        }
        return new OSDMap
        {
            ["region"] = presence.Scene.Name,
            ["height"] = presence.Appearance.AvatarHeight,
            ["physics_height"] = presence.PhysicsActor.Size.Z,
            ["items"] = items,
        };
    }

    /// <summary>Draws out the moment between an agent's departure and its removal.</summary>
    private static OSDMap? Linger(ScenePresence? presence)
    {
        if (presence is null)
        {
            return null;
        }
        presence.Scene.EventManager.OnRemovePresence +=
            agent => Thread.Sleep(TimeSpan.FromSeconds(agent == presence.UUID ? 2 : 0));
        return [];
    }

    private static OSDMap? Clone(ScenePresence? source)
    {
        if (source is null)
        {
            return null;
        }
        Vector3 beside = source.AbsolutePosition + new Vector3(0, 2, 0);
        INPCModule npcs = source.Scene.RequestModuleInterface<INPCModule>();
        UUID id = npcs.CreateNPC(
            source.Firstname, "Clone", beside, source.UUID, true, source.Scene, source.Appearance);
        return new OSDMap { ["id"] = id.ToString() };
    }

    /// <summary>
    /// Lets tests fill a standalone's inventories, which the add-on's port does not.
    /// </summary>
    private OSDMap OpenServices(IConfigSource config, uint port)
    {
        const string Section = "InventoryService";
        var inventory = ServerUtils.LoadPlugin<IInventoryService>(
            "OpenSim.Services.InventoryService.dll:XInventoryService", [config, Section]);
        IHttpServer server = MainServer.GetHttpServer(port, IPAddress.Loopback);
        server.AddStreamHandler(new AssetServerGetHandler(scenes[0].AssetService, null, ""));
        server.AddStreamHandler(new AssetServerPostHandler(scenes[0].AssetService, null));
        server.AddStreamHandler(new XInventoryConnectorPostHandler(inventory, null));
        server.AddStreamHandler(new AvatarServerPostHandler(scenes[0].AvatarService, null));
        return [];
    }

    private OSDMap ResendHandshakes()
    {
        foreach (Scene scene in scenes)
        {
            scene.RequestModuleInterface<IEstateModule>().sendRegionHandshakeToAll();
        }
        return [];
    }
}
