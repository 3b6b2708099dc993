using System;
using System.Collections.Generic;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Region.Framework.Scenes;
using Caps = OpenSim.Framework.Capabilities.Caps;

namespace Kiln.Region;

/// <summary>
/// What the add-on does when something happens in one region. These run on scene and packet
/// threads, so each only starts work, and none waits for it.
/// </summary>
internal sealed class RegionEvents : IDisposable
{
    private readonly Scene _scene;
    private readonly Residents _residents;

    public RegionEvents(Scene scene, Residents residents)
    {
        _scene = scene;
        _residents = residents;
        scene.EventManager.OnRegionStarted += OnRegionStarted;
        scene.EventManager.OnNewClient += OnNewClient;
        scene.EventManager.OnMakeRootAgent += OnArrival;
        scene.EventManager.OnMakeChildAgent += OnDeparture;
    }

    public void Dispose()
    {
        _scene.EventManager.OnRegionStarted -= OnRegionStarted;
        _scene.EventManager.OnRegisterCaps -= OnRegisterCaps;
        _scene.EventManager.OnNewClient -= OnNewClient;
        _scene.EventManager.OnMakeRootAgent -= OnArrival;
        _scene.EventManager.OnMakeChildAgent -= OnDeparture;
        _scene.ForEachScenePresence(OnDeparture);
    }

    // All of OpenSim's own modules have subscribed by now, so their capabilities can be replaced.
    private void OnRegionStarted(Scene scene) =>
        scene.EventManager.OnRegisterCaps += OnRegisterCaps;

    // The client connects a moment later, and should get a handshake that fits Kiln's state then.
    private void OnRegisterCaps(UUID agent, Caps caps)
    {
        _residents.Monitor.CheckAsync();
        new AppearanceCapability(_scene, agent, _residents).Register(caps);
        new ItemFetchCapability(_scene, agent, _residents).Replace(caps);
    }

    private void OnNewClient(IClientAPI client)
    {
        if (client is not KilnClientView { UsesKiln: true })
        {
            return;
        }
        InventoryEvents.Subscribe(client, _residents);
        client.OnSetAppearance += OnSetAppearance;
        client.AddGenericPacketHandler("avatartexturesrequest", OnTexturesRequest);
    }

    // A viewer does not post after a teleport, and this simulator may lack its bakes.
    private void OnArrival(ScenePresence presence)
    {
        if (presence.ControllingClient is not KilnClientView client)
        {
            return;
        }
        if (client.UsesKiln)
        {
            _residents.Admit(presence);
            client.NoteArrival();
        }
        else if (HasServerBakes(presence.Appearance))
        {
            _scene.AvatarFactory?.RequestRebake(presence, missingTexturesOnly: false);
        }
    }

    private void OnDeparture(ScenePresence presence) => _residents.Release(presence.UUID, _scene);

    // A client that bakes in spite of the handshake is left to it, until it posts.
    private void OnSetAppearance(
        IClientAPI client, Primitive.TextureEntry? textures, byte[] visualParams, Vector3 size,
        WearableCacheItem[] cacheItems)
    {
        if (textures is not null)
        {
            _residents.Release(client.AgentId, _scene);
        }
    }

    // Viewers send this when their user has them refresh an avatar's textures.
    private void OnTexturesRequest(object sender, string method, List<string> arguments)
    {
        if (sender is not IClientAPI client
            || arguments.Count == 0
            || !UUID.TryParse(arguments[0], out UUID subject))
        {
            return;
        }
        if (subject == client.AgentId)
        {
            _residents.Find(subject)?.Updater.Tell(outfit => outfit.Asked(mustAnnounce: false));
        }
        else if (_scene.GetScenePresence(subject) is { IsChildAgent: false } wearer
            && _scene.GetScenePresence(client.AgentId) is ScenePresence observer)
        {
            wearer.SendAppearanceToAgent(observer);
        }
    }

    private static bool HasServerBakes(AvatarAppearance appearance) =>
        ServerBakes.AreClaimedBy(appearance.VisualParams)
        || ServerBakes.AreKilns(Faces.Of(appearance.Texture));
}
