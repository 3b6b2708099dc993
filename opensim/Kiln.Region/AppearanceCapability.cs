using System.Collections;
using System.Collections.Concurrent;
using System.Net;
using System.Threading.Tasks;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework.Servers.HttpServer;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>
/// UpdateAvatarAppearance, for one agent in one region. It is a poll service, so that none of the
/// simulator's HTTP threads waits while Kiln works.
/// </summary>
internal sealed class AppearanceCapability(Scene scene, UUID agent, Residents residents)
{
    /// <summary>Below the 30 seconds after which a viewer gives up on the reply.</summary>
    private const int PatienceMilliseconds = 20_000;

    private readonly ConcurrentDictionary<UUID, Task<Hashtable>> _replies = new();

    public PollServiceEventArgs ToPollService() =>
        new(Begin, "/" + UUID.Random(), IsDone, TakeReply, GiveUp, Forget, agent,
            PatienceMilliseconds);

    private OSHttpResponse? Begin(UUID requestId, OSHttpRequest request)
    {
        _replies[requestId] = request.HttpMethod == "POST"
            ? AnswerAsync(Capability.ReadVersion(request.InputStream))
            : Task.FromResult(Refusal(HttpStatusCode.MethodNotAllowed, "This takes a POST."));
        return null;
    }

    private async Task<Hashtable> AnswerAsync(int? version)
    {
        if (scene.GetScenePresence(agent) is not { IsChildAgent: false } presence)
        {
            return NotNow("The agent is not in this region.");
        }
        if (presence.ControllingClient is not KilnClientView { UsesKiln: true })
        {
            return Refusal(HttpStatusCode.Conflict, "This agent bakes for itself here.");
        }
        Resident resident = residents.Admit(presence);
        Appearance? appearance = await resident.UpdateAsync(version).ConfigureAwait(false);
        return appearance is null
            ? NotNow("The appearance service is down. The outfit will follow when it is back.")
            : Reply(HttpStatusCode.OK, Capability.WriteSuccess(appearance, version));
    }

    private bool IsDone(UUID requestId, UUID owner) =>
        _replies.TryGetValue(requestId, out Task<Hashtable>? reply) && reply.IsCompleted;

    private Hashtable TakeReply(UUID requestId, UUID owner) =>
        _replies.TryRemove(requestId, out Task<Hashtable>? reply)
            ? reply.Result
            : GiveUp(requestId, owner);

    private Hashtable GiveUp(UUID requestId, UUID owner)
    {
        Forget(requestId, owner);
        return NotNow("The appearance service is slow. The outfit will follow.");
    }

    private void Forget(UUID requestId, UUID owner) => _replies.TryRemove(requestId, out _);

    // A 5xx is the only reply after which a viewer posts the same version again.
    private static Hashtable NotNow(string reason)
    {
        Hashtable reply = Refusal(HttpStatusCode.ServiceUnavailable, reason);
        reply["headers"] = new Hashtable { ["Retry-After"] = "2" };
        return reply;
    }

    private static Hashtable Refusal(HttpStatusCode status, string reason) =>
        Reply(status, Capability.WriteFailure(reason));

    private static Hashtable Reply(HttpStatusCode status, string body) => new()
    {
        ["int_response_code"] = (int)status,
        ["content_type"] = Capability.MediaType,
        ["str_response_string"] = body,
    };
}
