using System;
using System.Collections;
using System.Collections.Concurrent;
using System.Threading.Tasks;
using OpenMetaverse;
using OpenSim.Framework.Servers.HttpServer;

namespace Kiln.Region;

/// <summary>
/// A capability that answers later, so that none of the simulator's HTTP threads waits.
/// </summary>
/// <param name="giveUp">Makes the reply to a request whose answer is taking too long.</param>
internal sealed class PollService(
    Func<OSHttpRequest, Task<Hashtable>> answer, Func<Hashtable> giveUp)
{
    /// <summary>Below the 30 seconds after which a viewer gives up on the reply.</summary>
    private const int PatienceMilliseconds = 20_000;

    private readonly ConcurrentDictionary<UUID, Task<Hashtable>> _replies = new();

    public PollServiceEventArgs For(UUID agent) =>
        new(Begin, "/" + UUID.Random(), IsDone, TakeReply, GiveUp, Forget, agent,
            PatienceMilliseconds);

    private OSHttpResponse? Begin(UUID requestId, OSHttpRequest request)
    {
        _replies[requestId] = answer(request);
        return null;
    }

    private bool IsDone(UUID requestId, UUID owner) =>
        _replies.TryGetValue(requestId, out Task<Hashtable>? reply) && reply.IsCompleted;

    private Hashtable TakeReply(UUID requestId, UUID owner) =>
        _replies.TryRemove(requestId, out Task<Hashtable>? reply) ? reply.Result : giveUp();

    private Hashtable GiveUp(UUID requestId, UUID owner)
    {
        Forget(requestId, owner);
        return giveUp();
    }

    private void Forget(UUID requestId, UUID owner) => _replies.TryRemove(requestId, out _);
}
