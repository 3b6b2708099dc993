using System;
using System.IO;
using System.Linq;
using System.Xml;
using System.Xml.Linq;

namespace Kiln.Client;

/// <summary>The bodies of UpdateAvatarAppearance.</summary>
public static class Capability
{
    public const string Name = "UpdateAvatarAppearance";
    public const string MediaType = Llsd.MediaType;

    private const string VersionKey = "cof_version";

    /// <summary>Null if the body has no usable version. That is no reason to refuse it.</summary>
    public static int? ReadVersion(Stream body)
    {
        try
        {
            string? text = Llsd.Read(body).Find(VersionKey)?.Value;
            return int.TryParse(text, out int version) && version >= 0 ? version : null;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public static string WriteRequest(int? version) =>
        version is null ? Llsd.WriteMap() : Llsd.WriteMap(Version(version.Value));

    /// <summary>Viewers read only "success". LibreMetaverse reads the rest too.</summary>
    public static string WriteSuccess(Appearance appearance, int? postedVersion)
    {
        string vector = Convert.ToBase64String([.. appearance.VisualParams]);
        var textures = appearance.Textures.Select(id => new XElement("uuid", id));
        return Llsd.WriteMap(
            Version(postedVersion ?? appearance.CofVersion),
            Llsd.Member("success", new XElement("boolean", true)),
            Llsd.Member("textures", new XElement("array", textures)),
            Llsd.Member("visual_params", new XElement("binary", vector)));
    }

    public static string WriteFailure(string reason) =>
        Llsd.WriteMap(
            Llsd.Member("error", new XElement("string", reason)),
            Llsd.Member("success", new XElement("boolean", false)));

    private static XElement[] Version(int version) =>
        Llsd.Member(VersionKey, new XElement("integer", version));
}
