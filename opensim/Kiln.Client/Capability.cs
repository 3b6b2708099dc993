using System;
using System.IO;
using System.Linq;
using System.Xml;
using System.Xml.Linq;

namespace Kiln.Client;

/// <summary>The bodies of UpdateAvatarAppearance and IncrementCOFVersion.</summary>
public static class Capability
{
    public const string Name = "UpdateAvatarAppearance";
    public const string RecountName = "IncrementCOFVersion";
    public const string MediaType = Llsd.MediaType;

    /// <summary>In bytes. A viewer's post has about a hundred.</summary>
    public const int LongestBody = 4096;

    private const string VersionKey = "cof_version";

    /// <summary>Null if it is longer than LongestBody. No more than that is read.</summary>
    public static byte[]? ReadBody(Stream stream)
    {
        byte[] body = new BinaryReader(stream).ReadBytes(LongestBody + 1);
        return body.Length <= LongestBody ? body : null;
    }

    /// <summary>Null if the body has no usable version. That is no reason to refuse it.</summary>
    public static int? ReadVersion(byte[] body)
    {
        try
        {
            string? text = Llsd.Read(new MemoryStream(body)).Find(VersionKey)?.Value;
            return int.TryParse(text, out int version) && version >= 0 ? version : null;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    /// <summary>The add-on's own post to kilnd.</summary>
    public static string WriteRequest(Wearing departures)
    {
        var layers = departures.Layers.Select(layer => new XElement(
            "map",
            Llsd.Member("type", new XElement("integer", layer.Type)),
            Llsd.Member("item_id", new XElement("uuid", layer.Item))));
        return Llsd.WriteMap(Llsd.Member("wearing", new XElement("array", layers)));
    }

    public static string WriteRecount(int version) =>
        Llsd.WriteMap(Llsd.Member("version", new XElement("integer", version)));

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
