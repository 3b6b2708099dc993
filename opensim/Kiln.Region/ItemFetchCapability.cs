using System.Linq;
using Kiln.Client;
using OpenMetaverse;
using OpenMetaverse.StructuredData;
using OpenSim.Capabilities.Handlers;
using OpenSim.Framework;
using OpenSim.Framework.Servers.HttpServer;
using OpenSim.Region.Framework.Scenes;
using Caps = OpenSim.Framework.Capabilities.Caps;

namespace Kiln.Region;

/// <summary>OpenSim's FetchInventory2, which leaves out a resident's FreshLinks.</summary>
internal sealed class ItemFetchCapability(Scene scene, UUID agent, Residents residents)
{
    private const string Name = "FetchInventory2";
    private const string ItemsKey = "items";

    // OpenSim's handler demands such a list, and never adds to it.
    private static readonly ExpiringKey<UUID> BadRequests = new(30_000);

    private readonly FetchInventory2Handler _stock = new(scene.InventoryService, agent);

    /// <summary>Where the region does not serve the capability itself, it is left alone.</summary>
    public void Replace(Caps caps)
    {
        if (caps.CapsHandlers.ContainsCap(Name))
        {
            var handler = new SimpleOSDMapHandler("POST", $"/{UUID.Random()}", Fetch);
            caps.RegisterSimpleHandler(Name, handler);
        }
    }

    private void Fetch(IOSHttpRequest request, IOSHttpResponse reply, OSDMap body)
    {
        if (residents.Find(agent) is Resident resident && body[ItemsKey] is OSDArray items)
        {
            var wanted = items.Where(item => !IsWithheld(item, resident.FreshLinks));
            body[ItemsKey] = new OSDArray(wanted.ToList());
        }
        _stock.FetchInventorySimpleRequest(request, reply, body, BadRequests);
    }

    private static bool IsWithheld(OSD item, FreshLinks links) =>
        item is OSDMap fields && links.Withhold(fields["item_id"].AsUUID().Guid);
}
