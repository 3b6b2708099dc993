using System;
using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

/// <summary>
/// Where a client's outfit departs from its Current Outfit folder. For each type of wearable, the
/// later of the two counts: what the client has reported, or a change to the folder.
/// </summary>
internal sealed class Departures(Alarm alarm, Schedule schedule)
{
    private readonly HashSet<Guid> _everLinked = [];
    private readonly HashSet<int> _reportedTypes = [];
    private Wearing? _folder;
    private Wearing? _brought;
    private Wearing? _report;
    private double _believedAt;
    private bool _isReportOlderThanChange;

    /// <summary>The types that depart, each with exactly what is worn.</summary>
    public Wearing Current { get; private set; } = Wearing.Unknown;

    /// <summary>Whether a report is still to be held against the folder.</summary>
    public bool HasOpenReport => _report is not null;

    /// <summary>Whether the client wears a garment that it linked here, and has unlinked.</summary>
    public bool HasUnlinkedGarment => Current.Layers.Any(
        layer => !Wearing.IsBodyPart(layer.Type)
            && _everLinked.Contains(layer.Item) && !_folder![layer.Type].Contains(layer.Item));

    /// <summary>
    /// What the agent wore elsewhere. It counts from the first reading of the folder.
    /// </summary>
    public void Bring(Wearing wearing, bool isFromRecord)
    {
        _brought = isFromRecord ? wearing.WithoutEmptyTypes() : wearing;
        if (isFromRecord)
        {
            Open(wearing, schedule.BeliefInRecord);
        }
    }

    public void Hear(Wearing report)
    {
        _brought = null;
        _reportedTypes.UnionWith(report.Types);
        Open(report, schedule.Belief);
    }

    public void NoteChange()
    {
        _isReportOlderThanChange = true;
        _believedAt = Math.Max(_believedAt, alarm.Now + schedule.Belief);
    }

    /// <summary>An item that is linked anew is worn, even if it had a link and was not.</summary>
    public void NoteLink(Guid item)
    {
        _everLinked.Add(item);
        foreach (int type in Current.Types.Where(type => _folder![type].Contains(item)))
        {
            Follow(type, _folder![type], [item]);
        }
    }

    /// <summary>Takes in a reading of the folder.</summary>
    public void Read(Wearing folder)
    {
        Wearing before = _folder ?? folder;
        _folder = folder;
        for (int type = 0; type < Wearing.TypeCount; type++)
        {
            if (folder[type].SequenceEqual(before[type]))
            {
                continue;
            }
            if (Current.Lists(type))
            {
                Follow(type, before[type], [.. folder[type].Except(before[type])]);
            }
            if (_isReportOlderThanChange)
            {
                _report = _report?.Without(type);
            }
        }
        Current = _brought is null ? Current : Believe(_brought);
        _brought = null;
    }

    /// <summary>Gives up the types for which kilnd has declined an item.</summary>
    public void KeepOnly(Wearing worn) =>
        Current = new(Current.Layers.Where(
            layer => Current[layer.Type].All(worn[layer.Type].Contains)));

    /// <summary>
    /// Holds the open report against the folder, which must be current. One that goes against the
    /// folder has to stand for a while first. Returns whether the departures have changed.
    /// </summary>
    public bool Weigh()
    {
        if (_report is null)
        {
            return false;
        }
        Wearing believed = Believe(_report);
        bool isSame = believed.IsSameAs(Current);
        if (!isSame && believed.Types.Any() && !alarm.HasPassed(_believedAt))
        {
            return false;
        }
        _report = null;
        Current = believed;
        return !isSame;
    }

    private void Open(Wearing report, double patience)
    {
        _report = report;
        _believedAt = alarm.Now + patience;
        _isReportOlderThanChange = false;
    }

    // A bot may know only what it has put on since its login. What it came in then stays on.
    private Wearing Believe(Wearing report)
    {
        var believed = new Wearing(Current.Layers.Where(
            layer => !report.Lists(layer.Type) && !_reportedTypes.Contains(layer.Type)));
        foreach (int type in report.Types)
        {
            if (Current.Lists(type) && report.Fits(type, Current[type]))
            {
                believed = believed.With(type, Current[type]);
            }
            else if (!report.Fits(type, _folder![type]))
            {
                believed = believed.With(type, report[type]);
            }
        }
        return believed;
    }

    // New links replace what was worn without one. Links that were not worn stay so.
    private void Follow(int type, IReadOnlyList<Guid> before, IReadOnlyList<Guid> linked)
    {
        IReadOnlyList<Guid> folder = _folder![type];
        IEnumerable<Guid> kept = Current[type].Where(
            item => folder.Contains(item) || (linked.Count == 0 && !before.Contains(item)));
        Guid[] layers = [.. kept.Union(linked)];
        bool isFolders = layers.Length == folder.Count && layers.All(folder.Contains);
        Current = isFolders ? Current.Without(type) : Current.With(type, layers);
    }
}
