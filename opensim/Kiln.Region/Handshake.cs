using System;
using System.Reflection;
using OpenMetaverse;
using OpenMetaverse.Packets;
using OpenSim.Framework;
using OpenSim.Region.ClientStack.LindenUDP;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>The RegionHandshake of a region that bakes: the stock one but for a bit.</summary>
internal static class Handshake
{
    private const ulong RegionBakes = 1;
    private const ulong MoreThanSixBakes = 1UL << 63;
    private const int CpuClass = 9;

    // The public IEstateModule.GetRegionFlags() gives other flags than this.
    private static readonly MethodInfo? GetRegionFlags = typeof(LLClientView).GetMethod(
        "GetRegionFlags", BindingFlags.Instance | BindingFlags.NonPublic);

    public static bool FitsThisOpenSim => GetRegionFlags?.ReturnType == typeof(uint);

    public static RegionHandshakePacket For(LLClientView client)
    {
        Scene scene = client.UDPServer.Scene;
        RegionInfo region = scene.RegionInfo;
        uint flags = Convert.ToUInt32(GetRegionFlags?.Invoke(client, null));
        var message = new RegionHandshakePacket
        {
            RegionInfo =
            {
                RegionFlags = flags,
                SimAccess = region.AccessLevel,
                SimName = Util.StringToBytes256(region.RegionName),
                SimOwner = region.EstateSettings.EstateOwner,
                IsEstateManager = scene.Permissions.IsEstateManager(client.AgentId),
                WaterHeight = (float)region.RegionSettings.WaterHeight,
                BillableFactor = region.EstateSettings.BillableFactor,
                CacheID = region.RegionSettings.CacheID,
            },
            RegionInfo2 = { RegionID = region.RegionID },
            RegionInfo3 =
            {
                CPUClassID = CpuClass,
                CPURatio = 1,
                ColoName = [],
                ProductSKU = [],
                ProductName = Util.StringToBytes256(region.RegionType),
            },
            RegionInfo4 =
            [
                new()
                {
                    RegionFlagsExtended = flags,
                    RegionProtocols = RegionBakes | MoreThanSixBakes,
                },
            ],
        };
        DescribeTerrain(message.RegionInfo, region.RegionSettings, TerrainFor(client));
        return message;
    }

    private static void DescribeTerrain(
        RegionHandshakePacket.RegionInfoBlock block, RegionSettings settings, UUID[] ground)
    {
        block.TerrainDetail0 = ground[0];
        block.TerrainDetail1 = ground[1];
        block.TerrainDetail2 = ground[2];
        block.TerrainDetail3 = ground[3];
        block.TerrainStartHeight00 = (float)settings.Elevation1SW;
        block.TerrainStartHeight01 = (float)settings.Elevation1NW;
        block.TerrainStartHeight10 = (float)settings.Elevation1SE;
        block.TerrainStartHeight11 = (float)settings.Elevation1NE;
        block.TerrainHeightRange00 = (float)settings.Elevation2SW;
        block.TerrainHeightRange01 = (float)settings.Elevation2NW;
        block.TerrainHeightRange10 = (float)settings.Elevation2SE;
        block.TerrainHeightRange11 = (float)settings.Elevation2NE;
    }

    private static UUID[] TerrainFor(LLClientView client)
    {
        RegionSettings region = client.UDPServer.Scene.RegionInfo.RegionSettings;
#if NET
        // From 0.9.3, viewers that can show them get materials. The core sends one more handshake
        // unless a flag with a private setter says that they have been sent.
        client.GetViewerCaps();
        if (client.SupportTerrainPBR)
        {
            PropertyInfo? flags = typeof(LLClientView).GetProperty(nameof(client.ViewerFlags));
            flags?.SetValue(client, client.ViewerFlags | ViewerFlags.SentTPBR);
            return [region.TerrainPBR1, region.TerrainPBR2, region.TerrainPBR3, region.TerrainPBR4];
        }
#endif
        return
        [
            region.TerrainTexture1, region.TerrainTexture2,
            region.TerrainTexture3, region.TerrainTexture4,
        ];
    }
}
