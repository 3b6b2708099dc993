using System;
using System.Linq;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenMetaverse.StructuredData;

namespace Kiln.Live;

/// <summary>The packets that tests look at, as events.</summary>
internal static class Reports
{
    private const int AvatarFaces = 45;

    public static OSDMap? Describe(Packet packet) => packet switch
    {
        RegionHandshakePacket handshake => Handshake(handshake),
        AvatarAppearancePacket appearance => Appearance(appearance),
        UpdateCreateInventoryItemPacket created => Item(created.InventoryData[0]),
        MapBlockReplyPacket found => Region(found.Data[0]),
        RebakeAvatarTexturesPacket => new OSDMap { ["event"] = "rebake" },
        AgentWearablesUpdatePacket => new OSDMap { ["event"] = "wearables" },
        _ => null,
    };

    private static OSDMap Handshake(RegionHandshakePacket packet)
    {
        PacketBlock[] blocks =
            [packet.RegionInfo, packet.RegionInfo2, packet.RegionInfo3, .. packet.RegionInfo4];
        return new OSDMap
        {
            ["event"] = "handshake",
            ["region"] = Utils.BytesToString(packet.RegionInfo.SimName),
            ["blocks"] = Convert.ToBase64String([.. blocks.SelectMany(BytesOf)]),
        };
    }

    private static byte[] BytesOf(PacketBlock block)
    {
        byte[] bytes = new byte[block.Length];
        int offset = 0;
        block.ToBytes(bytes, ref offset);
        return bytes;
    }

    private static OSDMap Appearance(AvatarAppearancePacket packet)
    {
        byte[] packed = packet.ObjectData.TextureEntry;
        var entry = new Primitive.TextureEntry(packed, 0, packed.Length);
        var faces = new OSDArray();
        for (int face = 0; face < AvatarFaces; face++)
        {
            UUID id = (entry.FaceTextures[face] ?? entry.DefaultTexture)?.TextureID ?? UUID.Zero;
            faces.Add(id.ToString());
        }
        var report = new OSDMap
        {
            ["event"] = "appearance",
            ["agent"] = packet.Sender.ID.ToString(),
            ["faces"] = faces,
            ["vector"] = Convert.ToBase64String([.. packet.VisualParam.Select(p => p.ParamValue)]),
        };
        if (packet.AppearanceData?.FirstOrDefault() is { } data)
        {
            report["version"] = (int)data.AppearanceVersion;
            report["cof_version"] = data.CofVersion;
        }
        if (packet.AppearanceHover?.FirstOrDefault() is { } hover)
        {
            report["hover"] = hover.HoverHeight.Z;
        }
        return report;
    }

    private static OSDMap Item(UpdateCreateInventoryItemPacket.InventoryDataBlock item) => new()
    {
        ["event"] = "item",
        ["item"] = item.ItemID.ToString(),
        ["target"] = item.AssetID.ToString(),
    };

    private static OSDMap Region(MapBlockReplyPacket.DataBlock region) => new()
    {
        ["event"] = "region",
        ["x"] = (int)region.X,
        ["y"] = (int)region.Y,
    };
}
