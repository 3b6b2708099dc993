using System;
using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

/// <summary>
/// Inventory items by their type of wearable, lowest first. A type may be listed with no item,
/// which says that none is worn, or not be listed, which says nothing. It never changes once made.
/// </summary>
public sealed class Wearing
{
    public const int TypeCount = 17;

    /// <summary>An avatar record has no later types, and not every teleport carries them.</summary>
    public const int RecordedTypeCount = 15;

    private const int Shape = 0;
    private const int BodyPartCount = 4;

    public static readonly Wearing Unknown = new([]);

    private readonly Dictionary<int, Guid[]> _byType;

    /// <param name="layers">A null id lists its type, and is no item.</param>
    public Wearing(IEnumerable<(int Type, Guid Item)> layers) =>
        _byType = layers
            .Where(layer => layer.Type is >= 0 and < TypeCount)
            .GroupBy(layer => layer.Type, layer => layer.Item)
            .ToDictionary(items => items.Key, items => items.Except([Guid.Empty]).ToArray());

    public IEnumerable<int> Types => _byType.Keys.OrderBy(type => type);

    public IEnumerable<Guid> Items => _byType.Values.SelectMany(items => items);

    public bool HasShape => this[Shape].Count > 0;

    /// <summary>What the constructor takes to make the same again.</summary>
    public IEnumerable<(int Type, Guid Item)> Layers =>
        Types.SelectMany(type => this[type].DefaultIfEmpty().Select(item => (type, item)));

    public IReadOnlyList<Guid> this[int type] =>
        _byType.TryGetValue(type, out Guid[]? items) ? items : [];

    public static bool IsBodyPart(int type) => type < BodyPartCount;

    public static Wearing Of(IEnumerable<WornItem> items) =>
        new(items.Select(item => (item.Type, item.ItemId)));

    /// <summary>
    /// As an avatar record has them: of its types, those without a layer are not worn.
    /// </summary>
    public static Wearing OfRecord(IEnumerable<(int Type, Guid Item)> layers) =>
        new(Enumerable.Range(0, RecordedTypeCount)
            .Select(type => (type, Guid.Empty))
            .Concat(layers));

    public bool Lists(int type) => _byType.ContainsKey(type);

    public Wearing With(int type, IEnumerable<Guid> items) =>
        new(Without(type).Layers.Concat(items.DefaultIfEmpty().Select(item => (type, item))));

    public Wearing Without(int type) => new(Layers.Where(layer => layer.Type != type));

    public Wearing WithoutEmptyTypes() => new(Layers.Where(layer => layer.Item != Guid.Empty));

    /// <summary>
    /// What a client's report says for certain. Nobody is without a body part, and a client that
    /// names no shape has not looked at its outfit, so it cannot say what it does not wear.
    /// </summary>
    public Wearing Certain() => HasShape
        ? new(Layers.Where(layer => layer.Item != Guid.Empty || !IsBodyPart(layer.Type)))
        : WithoutEmptyTypes();

    /// <summary>
    /// Whether a client that wears these layers of the type could have made this report. It names
    /// only one layer of a garment, and of several body parts the last one counts.
    /// </summary>
    public bool Fits(int type, IReadOnlyList<Guid> layers)
    {
        if (this[type].Count == 0)
        {
            return !Lists(type) || layers.Count == 0;
        }
        return IsBodyPart(type)
            ? this[type].Last() == layers.LastOrDefault()
            : this[type].All(layers.Contains);
    }

    public bool Fits(Wearing outfit) => Types.All(type => Fits(type, outfit[type]));

    public bool IsSameAs(Wearing other) => Layers.SequenceEqual(other.Layers);
}
