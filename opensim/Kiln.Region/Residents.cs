using System;
using System.Collections.Generic;
using System.Linq;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>The root agents of this simulator whom Kiln dresses.</summary>
internal sealed class Residents(KilnApi kiln, KilnMonitor monitor) : IDisposable
{
    private readonly Dictionary<UUID, Resident> _byAgent = [];

    public KilnMonitor Monitor => monitor;

    public Resident[] All
    {
        get
        {
            lock (_byAgent)
            {
                return [.. _byAgent.Values];
            }
        }
    }

    public Resident? Find(UUID agent)
    {
        lock (_byAgent)
        {
            return _byAgent.TryGetValue(agent, out Resident? resident) ? resident : null;
        }
    }

    /// <summary>An update that is under way follows its agent from region to region.</summary>
    public Resident Admit(ScenePresence presence)
    {
        lock (_byAgent)
        {
            Resident? resident = Find(presence.UUID);
            if (resident?.Session != presence.ControllingClient.SessionId)
            {
                resident?.Dispose();
                resident = null;
            }
            resident ??= new Resident(kiln, presence);
            resident.Presence = presence;
            _byAgent[presence.UUID] = resident;
            return resident;
        }
    }

    /// <summary>Does nothing if the agent has arrived in another region meanwhile.</summary>
    public void Release(UUID agent, Scene scene)
    {
        lock (_byAgent)
        {
            Resident? resident = Find(agent);
            if (resident?.Presence.Scene == scene)
            {
                _byAgent.Remove(agent);
                resident.Dispose();
            }
        }
    }

    /// <summary>
    /// The COF version with which a client is told that these faces are at the bake service, or
    /// null if it is to get the stock message, and so to ask the region for them.
    /// </summary>
    public int? VersionToSend(UUID receiver, UUID subject, bool isNpc, IReadOnlyList<Guid> faces)
    {
        Resident? resident = Find(subject);
        Appearance? worn = resident?.Appearance;
        bool isCurrent = worn is not null && worn.IsShownBy(faces);
        if (receiver == subject)
        {
            return isCurrent ? resident?.Updater.WearerVersion : null;
        }
        if (!monitor.IsReady)
        {
            return null;
        }
        if (isCurrent)
        {
            return worn?.CofVersion;
        }

        // Kiln may have evicted a clone's bakes, unless somebody still wears them.
        bool areAtKiln = isNpc
            ? All.Any(source => source.Appearance?.IsShownBy(faces) == true)
            : ServerBakes.AreKilns(faces);
        return areAtKiln ? 0 : null;
    }

    public void Dispose()
    {
        foreach (Resident resident in All)
        {
            resident.Dispose();
        }
    }
}
