using System;
using System.Collections.Generic;
using System.Linq;
using System.Net.Http;
using System.Text;
using System.Threading.Tasks;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenMetaverse.StructuredData;

namespace Kiln.Live;

/// <summary>
/// Dresses a bot that is logged in to a stock region, with SEND_AGENT_APPEARANCE off.
/// kilnd must run with `--store-bakes agents`, so that others find the bakes in the grid.
/// </summary>
public static class DressBot
{
    public static async Task Dress(GridClient bot, Uri kiln, IEnumerable<UUID> wearableAssets)
    {
        var wearables = new OSDArray();
        foreach (UUID asset in wearableAssets)
        {
            wearables.Add(new OSDMap { ["asset_id"] = asset.ToString() });
        }

        // The simulator drops a message that lacks the session's id.
        var sender = new OSDMap
        {
            ["agent_id"] = bot.Self.AgentID.ToString(),
            ["session_id"] = bot.Self.SessionID.ToString(),
        };
        var request = new OSDMap { ["wearables"] = wearables, ["messages"] = sender };
        var url = new Uri(kiln, $"v1/agents/{bot.Self.AgentID}/appearance");

        // A region remembers a missing asset, so the grid must have the bakes first.
        OSDMap document = await Put(url, request);
        while (((OSDArray)document["warnings"]).Any(IsNotPublished))
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
            document = await Put(url, request);
        }

        var message = (OSDMap)((OSDMap)document["messages"])["AgentSetAppearance"];
        byte[] body = Convert.FromBase64String(message["body"].AsString());
        var packet = new AgentSetAppearancePacket();
        int offset = 0;
        packet.FromBytes(packet.Header, body, ref offset);
        bot.Network.SendPacket(packet);
    }

    private static async Task<OSDMap> Put(Uri url, OSDMap request)
    {
        using var http = new HttpClient();
        string json = OSDParser.SerializeJsonString(request);
        var content = new StringContent(json, Encoding.UTF8, "application/json");
        using HttpResponseMessage reply = await http.PutAsync(url, content);
        reply.EnsureSuccessStatusCode();
        return (OSDMap)OSDParser.DeserializeJson(await reply.Content.ReadAsStringAsync());
    }

    private static bool IsNotPublished(OSD warning) =>
        ((OSDMap)warning)["code"].AsString() == "not_published";
}
