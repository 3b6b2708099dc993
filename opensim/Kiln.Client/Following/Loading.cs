using System;
using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

/// <summary>
/// Whether a viewer may be loading wearables. A message about itself makes it morph, and a wearable
/// that it reads meanwhile has wrong driven params until it logs out. So the two are kept apart:
/// no message goes out during a load, and no link, which begins one, is confirmed during a morph.
/// </summary>
internal sealed class Loading(Alarm alarm, Schedule schedule, Arrival arrival)
{
    private readonly HashSet<Guid> _linked = [];
    private readonly double _arrivedAt = alarm.Now;
    private HashSet<Guid> _loaded = [.. arrival.Loaded];
    private double _linkedAt = Alarm.LongAgo;
    private double _morphEndsAt = Alarm.LongAgo;
    private Wearing? _report;
    private double _reportedAt;

    // A viewer that has come by teleport made its first report elsewhere.
    private bool IsSureToReport => _report is not null || arrival.Origin != Origin.Login;

    public void NoteMorph() => _morphEndsAt = alarm.Now + schedule.Morph;

    /// <summary>Returns how long the link's confirmation has to be held back.</summary>
    public double NoteLink(Guid item)
    {
        double now = alarm.Now;
        _linked.Add(item);
        _linkedAt = Math.Max(now, _morphEndsAt);
        return _linkedAt - now;
    }

    /// <summary>A viewer reports its wearables when it has loaded them all.</summary>
    public void Hear(Wearing report)
    {
        _report = report;
        _reportedAt = alarm.Now;
        _loaded.UnionWith(report.Items);
    }

    /// <param name="folder">It must be current.</param>
    public bool IsOver(Wearing folder)
    {
        if (!alarm.HasPassed(Math.Max(EndOfArrival(folder), EndOfChange(folder))))
        {
            return false;
        }
        _linked.Clear();
        _loaded = [.. folder.Items];
        return true;
    }

    /// <summary>
    /// Whether the viewer has for a while stood by a garment whose link has just come and gone. If
    /// that link lingers in the viewer, no report of the folder's outfit will ever end the load.
    /// </summary>
    public bool IsStuck(Wearing folder)
    {
        if (_report is null || _reportedAt < _linkedAt)
        {
            return false;
        }
        bool namesUnlinkedGarment = _report.Layers.Any(
            layer => !Wearing.IsBodyPart(layer.Type)
                && _linked.Contains(layer.Item) && !folder[layer.Type].Contains(layer.Item));
        return namesUnlinkedGarment && alarm.HasPassed(_reportedAt + schedule.Belief);
    }

    // A viewer loads its outfit at a login, and may have begun to load another before a teleport.
    private double EndOfArrival(Wearing folder) =>
        _loaded.IsSupersetOf(folder.Items) || _report?.Fits(folder) == true
            ? Alarm.LongAgo
            : _arrivedAt + schedule.Silence;

    private double EndOfChange(Wearing folder)
    {
        var awaited = new Wearing(folder.Layers.Where(
            layer => _linked.Contains(layer.Item) && !_loaded.Contains(layer.Item)));
        if (!awaited.Items.Any())
        {
            return Alarm.LongAgo;
        }
        if (!IsSureToReport)
        {
            return _linkedAt + schedule.Silence;
        }

        // A report of the outfit before may have crossed the link, and an upper layer does not
        // tell.
        bool mayBeOfThisOutfit = _report is not null && _reportedAt >= _linkedAt
            && awaited.Types.All(type => _report.Fits(type, folder[type]));
        return _linkedAt + (mayBeOfThisOutfit ? schedule.UpperLayers : schedule.SlowestLoad);
    }
}
