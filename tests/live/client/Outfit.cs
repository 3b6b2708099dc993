using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;
using System.Threading;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenMetaverse.StructuredData;

namespace Kiln.Live;

/// <summary>The UDP messages with which Firestorm changes an outfit on OpenSim.</summary>
internal sealed class Outfit(GridClient client)
{
    public void Link(UUID folder, OSDMap item, string description)
    {
        var packet = new LinkInventoryItemPacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.InventoryBlock.FolderID = folder;
        packet.InventoryBlock.OldItemID = item["id"];
        packet.InventoryBlock.Type = (sbyte)AssetType.Link;
        packet.InventoryBlock.InvType = (sbyte)InventoryType.Wearable;
        packet.InventoryBlock.Name = Utils.StringToBytes("Link");
        packet.InventoryBlock.Description = Utils.StringToBytes(description);
        client.Network.SendPacket(packet);
    }

    public void Unlink(UUID link)
    {
        var packet = new RemoveInventoryItemPacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.InventoryData = [new() { ItemID = link }];
        client.Network.SendPacket(packet);
    }

    /// <summary>Uploads a garment's new text, and points its item at the new asset.</summary>
    public void Save(OSDMap item)
    {
        UUID transaction = UUID.Random();
        byte[] text = Encoding.UTF8.GetBytes(item["text"].AsString());
        client.Assets.RequestUpload(out _, AssetType.Clothing, text, false, transaction);

        var packet = new UpdateInventoryItemPacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.AgentData.TransactionID = transaction;
        packet.InventoryData =
        [
            new()
            {
                ItemID = item["id"],
                TransactionID = transaction,
                Type = (sbyte)AssetType.Clothing,
                InvType = (sbyte)InventoryType.Wearable,
                Flags = (uint)item["kind"].AsInteger(),
                Name = Utils.StringToBytes("Edited"),
                Description = [],
            },
        ];
        client.Network.SendPacket(packet);
    }

    /// <summary>Sends AgentIsNowWearing, with one item for each type of wearable.</summary>
    public void Announce(OSDArray itemsByType) => client.Network.SendPacket(Report(itemsByType));

    /// <summary>Sends two, of which the first is lost and comes again a second later.</summary>
    public void AnnounceOutOfOrder(OSDArray first, OSDArray second)
    {
        Simulator region = client.Network.CurrentSim;
        Packet lost = Report(first);
        lost.Header.Sequence = (uint)Interlocked.Increment(ref region.Sequence);
        lost.Header.Resent = true;
        lost.Header.Zerocoded = false;
        Announce(second);
        Thread.Sleep(TimeSpan.FromSeconds(1));
        Circuit.Send(region, lost.ToBytes());
    }

    /// <summary>Sends what Firestorm does to have an avatar's appearance sent again.</summary>
    public void RequestTextures(UUID avatar)
    {
        var packet = new GenericMessagePacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.MethodData.Method = Utils.StringToBytes("avatartexturesrequest");
        packet.ParamList = [new() { Parameter = Utils.StringToBytes(avatar.ToString()) }];
        client.Network.SendPacket(packet);
    }

    /// <summary>Sends AgentSetAppearance, with bakes that the viewer has uploaded.</summary>
    public void SetAppearance(OSDArray faces, OSDArray cacheIds, string vectorInBase64)
    {
        var entry = new Primitive.TextureEntry(AppearanceManager.DEFAULT_AVATAR_TEXTURE);
        var bakes = new List<AgentSetAppearancePacket.WearableDataBlock>();
        for (byte face = 0; face < faces.Count; face++)
        {
            UUID id = faces[face].AsUUID();
            if (id != UUID.Zero)
            {
                entry.CreateFace(face).TextureID = id;
                bakes.Add(new() { CacheID = cacheIds[face], TextureIndex = face });
            }
        }

        var packet = new AgentSetAppearancePacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.AgentData.Size = new Vector3(0.45f, 0.6f, 1.5f);
        packet.WearableData = [.. bakes];
        packet.ObjectData.TextureEntry = entry.GetBytes();
        packet.VisualParam = Array.ConvertAll(
            Convert.FromBase64String(vectorInBase64),
            value => new AgentSetAppearancePacket.VisualParamBlock { ParamValue = value });
        client.Network.SendPacket(packet);
    }

    private AgentIsNowWearingPacket Report(OSDArray itemsByType)
    {
        var packet = new AgentIsNowWearingPacket();
        packet.AgentData.AgentID = client.Self.AgentID;
        packet.AgentData.SessionID = client.Self.SessionID;
        packet.WearableData = [.. itemsByType.Select(Block)];
        return packet;

        static AgentIsNowWearingPacket.WearableDataBlock Block(OSD item, int type) =>
            new() { ItemID = item.AsUUID(), WearableType = (byte)type };
    }
}
