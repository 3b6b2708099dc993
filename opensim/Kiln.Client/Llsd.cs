using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Xml;
using System.Xml.Linq;

namespace Kiln.Client;

/// <summary>
/// LLSD in XML. kilnd is spoken to in it because the .NET Framework has no JSON reader, and
/// libopenmetaverse's is part of OpenSim.
/// </summary>
internal static class Llsd
{
    public const string MediaType = "application/llsd+xml";

    private const int MostCharacters = 1 << 20;

    /// <summary>The document's one value. Throws an XmlException if there is none.</summary>
    public static XElement Read(Stream document)
    {
        var limits = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            MaxCharactersInDocument = MostCharacters,
        };
        using var reader = XmlReader.Create(document, limits);
        XElement root = XElement.Load(reader);
        XElement? value = root.Name == "llsd" ? root.Elements().FirstOrDefault() : null;
        return value ?? throw new XmlException("it is not LLSD");
    }

    public static XElement? Find(this XElement map, string key)
    {
        XElement? name = map.Elements("key").FirstOrDefault(element => element.Value == key);
        return name?.ElementsAfterSelf().FirstOrDefault();
    }

    public static XElement Get(this XElement map, string key) =>
        map.Find(key) ?? throw new XmlException($"it has no {key}");

    public static IEnumerable<XElement> Values(this XElement map) =>
        map.Elements().Where(element => element.Name != "key");

    public static XElement[] Member(string key, XElement value) => [new("key", key), value];

    public static string WriteMap(params XElement[][] members)
    {
        var map = new XElement("map", members.SelectMany(member => member));
        return new XElement("llsd", map).ToString(SaveOptions.DisableFormatting);
    }
}
