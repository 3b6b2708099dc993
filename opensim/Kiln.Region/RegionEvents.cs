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
        scene.EventManager.OnRegisterCaps += OnRegisterCaps;
        scene.EventManager.OnNewClient += OnNewClient;
        scene.EventManager.OnMakeRootAgent += OnArrival;
        scene.EventManager.OnMakeChildAgent += OnMakeChildAgent;
        scene.EventManager.OnRemovePresence += OnRemovePresence;
    }

    public void Dispose()
    {
        _scene.EventManager.OnRegisterCaps -= OnRegisterCaps;
        _scene.EventManager.OnNewClient -= OnNewClient;
        _scene.EventManager.OnMakeRootAgent -= OnArrival;
        _scene.EventManager.OnMakeChildAgent -= OnMakeChildAgent;
        _scene.EventManager.OnRemovePresence -= OnRemovePresence;
        _scene.ForEachScenePresence(OnMakeChildAgent);
    }

    // The client connects a moment later, and should get a handshake that fits Kiln's state then.
    private void OnRegisterCaps(UUID agent, Caps caps)
    {
        _residents.Monitor.CheckAsync();
        var capability = new AppearanceCapability(_scene, agent, _residents);
        caps.RegisterPollHandler(Capability.Name, capability.ToPollService());
    }

    private void OnNewClient(IClientAPI client)
    {
        if (client is not KilnClientView { UsesKiln: true })
        {
            return;
        }
        client.OnAvatarNowWearing += OnNowWearing;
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
            // At a login, the serial number is that of an earlier session.
            bool isLogin = presence.TeleportFlags.HasFlag(Constants.TeleportFlags.ViaLogin);
            int? carried = isLogin ? null : CofVersions.FromSerial(presence.Appearance.Serial);
            _residents.Admit(presence).UpdateAsync(carried);
        }
        else if (HasServerBakes(presence.Appearance))
        {
            _scene.AvatarFactory?.RequestRebake(presence, missingTexturesOnly: false);
        }
    }

    private void OnMakeChildAgent(ScenePresence presence) =>
        _residents.Release(presence.UUID, _scene);

    private void OnRemovePresence(UUID agent) => _residents.Release(agent, _scene);

    // Viewers send one layer of each type at most, and Linden's sends four dummies.
    private void OnNowWearing(IClientAPI client, AvatarWearingArgs ignored) =>
        _residents.Find(client.AgentId)?.RestoreWearables();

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

    // For an unchanged outfit, this is all that Firestorm's command to rebake sends.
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
            _residents.Find(subject)?.Updater.UpdateAsync();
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
