using System.Collections;
using System.Net;
using System.Threading.Tasks;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework.Servers.HttpServer;
using OpenSim.Region.Framework.Scenes;
using Caps = OpenSim.Framework.Capabilities.Caps;

namespace Kiln.Region;

/// <summary>UpdateAvatarAppearance and IncrementCOFVersion, for one agent in one region.</summary>
internal sealed class AppearanceCapability(Scene scene, UUID agent, Residents residents)
{
    private const string Away = "The agent is not in this region.";
    private const string Down =
        "The appearance service is down. The outfit will follow when it is back.";
    private const string Slow = "The appearance service is slow. The outfit will follow.";
    private const string SelfBaking = "This agent bakes for itself here.";

    private KilnClientView? Client =>
        scene.GetScenePresence(agent) is { IsChildAgent: false } presence
            ? presence.ControllingClient as KilnClientView
            : null;

    public void Register(Caps caps)
    {
        caps.RegisterPollHandler(
            Capability.Name, new PollService(UpdateAsync, () => NotNow(Slow)).For(agent));
        caps.RegisterPollHandler(
            Capability.RecountName, new PollService(RecountAsync, () => NotNow(Slow)).For(agent));
    }

    private async Task<Hashtable> UpdateAsync(OSHttpRequest request)
    {
        if (request.HttpMethod != "POST")
        {
            return Refusal(HttpStatusCode.MethodNotAllowed, "This takes a POST.");
        }
        if (Capability.ReadBody(request.InputStream) is not byte[] body)
        {
            return Refusal(
                HttpStatusCode.RequestEntityTooLarge,
                $"The body is longer than the limit of {Capability.LongestBody} bytes.");
        }
        if (residents.Resume(agent, scene) is not Resident resident)
        {
            return NoResident();
        }
        int? version = Capability.ReadVersion(body);
        Task<Appearance?> update = resident.Updater.UpdateAsync(outfit => outfit.Posted(version));
        Appearance? look = await update.ConfigureAwait(false);
        return look is not null ? Reply(HttpStatusCode.OK, Capability.WriteSuccess(look, version))
            : resident.IsGone ? NoResident()
            : NotNow(Down);
    }

    // Firestorm's Rebake asks for this, and takes the answer as its count of the folder.
    private async Task<Hashtable> RecountAsync(OSHttpRequest request)
    {
        if (residents.Resume(agent, scene) is not Resident resident)
        {
            return NoResident();
        }
        int? version = await resident.Updater.RecountAsync().ConfigureAwait(false);
        return version is null
            ? NoResident()
            : Reply(HttpStatusCode.OK, Capability.WriteRecount(version.Value));
    }

    private Hashtable NoResident() =>
        Client is { UsesKiln: false } ? Refusal(HttpStatusCode.Conflict, SelfBaking) : NotNow(Away);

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
