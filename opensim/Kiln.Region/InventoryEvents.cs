using System;
using System.Linq;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework;

namespace Kiln.Region;

/// <summary>
/// Tells a resident's follower what the client does to its inventory and its outfit. A removal does
/// not say what it removes, so any counts. That costs a refresh, and no message unless the look
/// changes.
/// </summary>
internal static class InventoryEvents
{
    /// <summary>
    /// These run after the scene's own handlers, and so after the change is stored.
    /// </summary>
    public static void Subscribe(IClientAPI client, Residents residents)
    {
        client.OnRemoveInventoryItem += (_, _) => Change(removes: true);
        client.OnRemoveInventoryFolder += (_, _) => Change(removes: true);
        client.OnPurgeInventoryDescendents += (_, _) => Change(removes: true);
        client.OnMoveInventoryItem += (_, _) => Change(removes: true);
        client.OnCopyInventoryItem += (_, _, _, _, _, _) => Change(removes: false);
        client.OnUpdateInventoryItem += (_, _, _, _) => Change(removes: false);
        client.OnAvatarNowWearing += (_, worn) => Tell(outfit => outfit.Reported(WearingOf(worn)));

        void Change(bool removes) => Tell(outfit => outfit.Changed(removes));

        void Tell(Action<OutfitFollower> happening) =>
            residents.Find(client.AgentId)?.Updater.Tell(happening);
    }

    /// <summary>
    /// For an item that the client has made or saved. Returns the seconds for which the
    /// confirmation has to be held back.
    /// </summary>
    public static double NoteStored(Resident resident, InventoryItemBase item)
    {
        bool isWearable = item.InvType == (int)InventoryType.Wearable;
        if (item.AssetType != (int)AssetType.Link)
        {
            if (isWearable)
            {
                resident.Updater.Tell(outfit => outfit.Saved(item.ID.Guid));
            }
            return 0;
        }
        Guid folder = resident.Appearance?.FolderId ?? Guid.Empty;
        if (folder != Guid.Empty && folder != item.Folder.Guid)
        {
            return 0;
        }
        if (resident.Updater.Tell(outfit => outfit.IsViewer))
        {
            resident.FreshLinks.Add(item.ID.Guid);
        }
        if (isWearable)
        {
            return resident.Updater.Tell(outfit => outfit.Linked(item.AssetID.Guid));
        }
        resident.Updater.Tell(outfit => outfit.Changed(removes: false));
        return 0;
    }

    private static Wearing WearingOf(AvatarWearingArgs report) =>
        new(report.NowWearing.Select(layer => ((int)layer.Type, layer.ItemID.Guid)));
}
