using System;
using System.Collections.Generic;
using System.Linq;
using System.Xml.Linq;

namespace Kiln.Client;

/// <summary>One of the eleven bakes of an avatar.</summary>
public sealed class Bake
{
    internal Bake(XElement entry)
    {
        Face = (int)entry.Get("face");
        Id = (Guid)entry.Get("id");
        CacheId = (Guid?)entry.Find("cache_id") ?? Guid.Empty;
        HasFile = entry.Get("state").Value == "baked";
    }

    public int Face { get; }

    public Guid Id { get; }

    public Guid CacheId { get; }

    /// <summary>False if the id is the well-known one for "invisible" or "no bake".</summary>
    public bool HasFile { get; }
}

/// <summary>A wearable in the agent's inventory.</summary>
public sealed class WornItem
{
    internal WornItem(XElement entry)
    {
        Type = (int)entry.Get("type");
        ItemId = (Guid)entry.Get("item_id");
        AssetId = (Guid)entry.Get("asset_id");
    }

    public int Type { get; }

    public Guid ItemId { get; }

    public Guid AssetId { get; }
}

/// <summary>What kilnd made of an agent's Current Outfit folder.</summary>
public sealed class Appearance
{
    private readonly XElement? _attachments;

    internal Appearance(XElement document)
    {
        float[] size = [.. document.Get("size").Elements().Select(side => (float)side)];
        Depth = size[0];
        Width = size[1];
        Height = (float)document.Get("height");
        CofVersion = (int?)document.Find("cof_version") ?? 0;
        IsProvisional = (bool)document.Get("provisional");
        VisualParams = [.. document.Get("visual_params").Elements().Select(b => (byte)(int)b)];
        Textures = [.. document.Get("textures").Elements().Select(id => (Guid)id)];
        Bakes = [.. document.Get("bakes").Values().Select(entry => new Bake(entry))];
        Worn = [.. document.Find("worn")?.Elements().Select(entry => new WornItem(entry)) ?? []];
        _attachments = document.Find("attachments");
        Warnings = [.. document.Get("warnings").Elements().Select(w => w.Get("detail").Value)];

        // A kilnd that is older than the add-on does not tell the folder from what is worn.
        XElement? folder = document.Find("grid_outfit");
        IEnumerable<WornItem> listed =
            folder?.Get("items").Elements().Select(entry => new WornItem(entry)) ?? Worn;
        IEnumerable<Guid> missing =
            document.Find("missing_assets")?.Elements().Select(id => (Guid)id) ?? [];
        HashSet<Guid> lost = [Guid.Empty, .. missing];
        Folder = Wearing.Of(listed.Where(item => !lost.Contains(item.AssetId)));
        FolderId = (Guid?)folder?.Get("folder_id") ?? Guid.Empty;
        FolderVersion = (int?)folder?.Get("version") ?? CofVersion;
    }

    public float Depth { get; }

    public float Width { get; }

    /// <summary>In metres, without Hover.</summary>
    public float Height { get; }

    public int CofVersion { get; }

    /// <summary>Whether a later refresh may give a better result.</summary>
    public bool IsProvisional { get; }

    public IReadOnlyList<byte> VisualParams { get; }

    /// <summary>An id for each of the avatar's faces.</summary>
    public IReadOnlyList<Guid> Textures { get; }

    public IReadOnlyList<Bake> Bakes { get; }

    /// <summary>In wearing order, lowest first.</summary>
    public IReadOnlyList<WornItem> Worn { get; }

    /// <summary>
    /// What the grid lists, whatever the client wears. Items without an asset are left out, since
    /// no client can load them.
    /// </summary>
    public Wearing Folder { get; }

    /// <summary>The Current Outfit folder's. Without one, they are null and -1.</summary>
    public Guid FolderId { get; }

    public int FolderVersion { get; }

    /// <summary>If it has, the height is yet to be corrected for them.</summary>
    public bool HasAttachments => _attachments is not null;

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Whether a height that was corrected for the other holds for this too.</summary>
    public bool HasSameBodyAs(Appearance? other) =>
        other?.Height == Height && XNode.DeepEquals(other._attachments, _attachments);

    public bool LooksLike(Appearance? other) =>
        other is not null
        && Textures.SequenceEqual(other.Textures)
        && VisualParams.SequenceEqual(other.VisualParams);

    /// <summary>Whether the given ids, one for each face, show these bakes.</summary>
    public bool IsShownBy(IReadOnlyList<Guid> faces) =>
        Bakes.All(bake => faces[bake.Face] == bake.Id);
}
