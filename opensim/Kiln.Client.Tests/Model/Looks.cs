using System.Security.Cryptography;
using System.Xml.Linq;

namespace Kiln.Client.Tests.Model;

internal readonly record struct Item(int Type, Guid Id);

/// <summary>Stands in for kilnd: one bake, whose id is cut from the items that are worn.</summary>
internal static class Looks
{
    public const int Face = 9;
    public const int FaceCount = 45;

    public static Guid IdOf(IEnumerable<Item> items)
    {
        var ordered = items.OrderBy(item => item.Id).SelectMany(item => item.Id.ToByteArray());
        byte[] digest = SHA256.HashData([.. ordered])[..16];
        (digest[7], digest[8]) = (0x80, 0x80);
        return new Guid(digest);
    }

    public static Guid[] FacesWith(Guid id) =>
        [.. Enumerable.Range(0, FaceCount).Select(face => face == Face ? id : Guid.Empty)];

    public static Appearance Bake(IReadOnlyList<Item> folder, int version, Wearing departures)
    {
        Item[] worn =
        [
            .. folder.Where(item => !departures.Lists(item.Type)),
            .. departures.WithoutEmptyTypes().Layers.Select(
                layer => new Item(layer.Type, layer.Item)),
        ];
        Guid id = IdOf(worn);
        XElement bake = Map(("face", Face), ("id", id), ("cache_id", id), ("state", "baked"));
        XElement grid =
            Map(("folder_id", Guid.Empty), ("version", version), ("items", List(folder)));
        return new Appearance(Map(
            ("size", Array([1, 1, 2])), ("height", 2), ("cof_version", version),
            ("provisional", false),
            ("visual_params", Array([7])), ("textures", Array(FacesWith(id).Cast<object>())),
            ("bakes", Map(("upper", bake))), ("worn", List(worn)), ("warnings", Array([])),
            ("grid_outfit", grid)));
    }

    private static XElement List(IEnumerable<Item> items) => Array(
        items.Select(
            item => Map(("type", item.Type), ("item_id", item.Id), ("asset_id", item.Id))));

    private static XElement Value(object value) =>
        value as XElement ?? new XElement("value", value);

    private static XElement Array(IEnumerable<object> values) => new("array", values.Select(Value));

    private static XElement Map(params (string Key, object Value)[] members) =>
        new("map", members.Select(member => Llsd.Member(member.Key, Value(member.Value))));
}
