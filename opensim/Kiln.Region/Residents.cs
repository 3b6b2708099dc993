using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>The root agents of this simulator whom Kiln dresses.</summary>
internal sealed class Residents(KilnApi kiln, KilnMonitor monitor, OptOuts optOuts) : IDisposable
{
    private static readonly TimeSpan RoundPause = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<UUID, Resident> _byAgent = [];

    public KilnMonitor Monitor => monitor;

    public OptOuts OptOuts => optOuts;

    public Resident[] All
    {
        get
        {
            lock (_byAgent)
            {
                return [.. _byAgent.Values.Where(resident => !resident.IsGone)];
            }
        }
    }

    public Resident? Find(UUID agent)
    {
        lock (_byAgent)
        {
            return _byAgent.TryGetValue(agent, out Resident? found) && !found.IsGone ? found : null;
        }
    }

    public bool AnyoneWears(IReadOnlyList<Guid> faces) =>
        All.Any(resident => resident.Appearance?.IsShownBy(faces) == true);

    public bool IsOptedOut(Scene scene, string name, UUID agent) =>
        optOuts.Has(OptOuts.Region, scene.Name, scene.RegionInfo.RegionID.Guid)
        || optOuts.Has(OptOuts.Account, name, agent.Guid);

    /// <summary>Begins to follow an agent that has just arrived, if it uses Kiln.</summary>
    public void Admit(ScenePresence presence) => Admit(presence, isFresh: true);

    /// <summary>
    /// The agent as a resident of that region, or null if it is none. A client that has sent bakes
    /// of its own is taken back, since it now asks for Kiln's.
    /// </summary>
    public Resident? Resume(UUID agent, Scene scene)
    {
        lock (_byAgent)
        {
            if (Find(agent) is null
                && scene.GetScenePresence(agent) is { IsInTransit: false } presence)
            {
                Admit(presence, isFresh: false);
            }
            Resident? resident = Find(agent);
            return resident?.Presence.Scene == scene ? resident : null;
        }
    }

    /// <summary>Does nothing if the agent has arrived in another region meanwhile.</summary>
    public void Release(UUID agent, Scene scene)
    {
        if (Find(agent) is Resident resident && resident.Presence.Scene == scene)
        {
            resident.Dispose();
        }
    }

    /// <summary>
    /// Has everybody baked and announced again, ten in a second. Those who wait come first.
    /// </summary>
    public async Task RebakeAllAsync()
    {
        foreach (Resident resident in All.OrderBy(resident => resident.Updater.Fault is null))
        {
            resident.Updater.Tell(outfit => outfit.Asked(mustAnnounce: true));
            await Task.Delay(RoundPause).ConfigureAwait(false);
        }
    }

    /// <summary>Those who are opted out by now bake for themselves from here on.</summary>
    public void ApplyOptOuts()
    {
        foreach (Resident resident in All.Where(resident => IsOptedOut(resident.Presence)))
        {
            resident.StopUsingKiln();
        }
    }

    public void Dispose()
    {
        foreach (Resident resident in All)
        {
            resident.Dispose();
        }
    }

    private bool IsOptedOut(ScenePresence presence) =>
        IsOptedOut(presence.Scene, presence.Name, presence.UUID);

    // A resident's updater ends by itself once the agent is gone, however that came about.
    private void Admit(ScenePresence presence, bool isFresh)
    {
        var client = presence.ControllingClient as KilnClientView;
        if (presence is not { IsChildAgent: false, IsDeleted: false }
            || client is not { UsesKiln: true, IsActive: true })
        {
            return;
        }
        if (IsOptedOut(presence))
        {
            client.StopUsingKiln();
            return;
        }
        var resident = new Resident(kiln, presence, client, Arrivals.Of(presence, isFresh));
        lock (_byAgent)
        {
            Find(presence.UUID)?.Dispose();
            _byAgent[presence.UUID] = resident;
        }
        resident.Updater.Start().ContinueWith(_ => Forget(resident), TaskScheduler.Default);
    }

    private void Forget(Resident resident)
    {
        lock (_byAgent)
        {
            if (_byAgent.TryGetValue(resident.Presence.UUID, out Resident? found)
                && found == resident)
            {
                _byAgent.Remove(resident.Presence.UUID);
            }
        }
    }
}
