using System;
using System.Collections;
using OpenMetaverse.StructuredData;
using OpenSim.Services.Interfaces;

namespace Kiln.Login;

/// <summary>A successful login's reply, with the address at which viewers fetch bakes.</summary>
internal sealed class KilnLoginResponse(LoginResponse stock, Uri publicUrl) : LoginResponse
{
    private const string Key = "agent_appearance_service";

    public override Hashtable ToHashtable()
    {
        Hashtable reply = stock.ToHashtable();
        reply[Key] = publicUrl.AbsoluteUri;
        return reply;
    }

    public override OSD ToOSDMap()
    {
        OSD reply = stock.ToOSDMap();
        if (reply is OSDMap map)
        {
            map[Key] = OSD.FromString(publicUrl.AbsoluteUri);
        }
        return reply;
    }
}
