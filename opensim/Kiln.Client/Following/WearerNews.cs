using System;

namespace Kiln.Client;

/// <summary>
/// A viewer's messages about itself. It takes one only if its label, a version of the Current
/// Outfit folder, is above the last that it took. It posts only if its own count of the folder is
/// above that label. So a new look always gets a higher label, and no label is higher than it has
/// to be.
/// </summary>
internal sealed class WearerNews(Alarm alarm, Schedule schedule, TravelNote arrival)
{
    private const int None = -1;

    /// <summary>Far above any folder's version, and far below an overflow.</summary>
    private const int HighestPost = 1 << 30;

    private int _label = (arrival.IsOwed ? arrival.Label - 1 : arrival.Label) ?? None;
    private int _posted = arrival.IsOwed ? arrival.Label ?? None : None;
    private bool _isOwed = arrival.IsOwed;
    private Appearance? _told;
    private double _toldAt = Alarm.LongAgo;
    private double _mayGuessAt = Alarm.Never;
    private double _editsUntil = Alarm.LongAgo;

    // How far the viewer's count is known to be ahead of the folder, and when to stop doubting it.
    private int _lead;
    private double _folderDueAt = Alarm.LongAgo;

    private bool _mustTellToRecount;
    private bool _mustRecount;

    public int? Label => _label == None ? null : _label;

    /// <summary>Whether the last message answered a post or a recount.</summary>
    public bool WasAskedFor { get; private set; }

    /// <summary>
    /// Posts are repeated, and can overtake each other, so only a higher one counts.
    /// </summary>
    public void NotePost(int? version)
    {
        if (version > _posted)
        {
            _posted = Math.Min(version.Value, HighestPost);
            _isOwed = true;
            _editsUntil = Alarm.LongAgo;
        }
    }

    /// <summary>The client is up and about, so it is told even if it never posts.</summary>
    public void NoteActivity() => _mayGuessAt = Math.Min(_mayGuessAt, alarm.Now + schedule.Silence);

    /// <summary>
    /// An open editor drops messages. The viewer posts when it closes, unless its count is behind,
    /// so until then the last message is repeated.
    /// </summary>
    public void NoteEditor() => _editsUntil = alarm.Now + schedule.LongestEdit;

    public void NoteArrivalIn(Appearance look)
    {
        if (!arrival.IsOwed && arrival.Label is not null)
        {
            _told = look;
        }
    }

    /// <summary>
    /// A recount makes the viewer take a version as both its count and its last label. So the look
    /// is sent first, and the recount follows once that message has arrived.
    /// </summary>
    public void AskToRecount() => _mustTellToRecount = true;

    /// <summary>
    /// Takes in the folder's version. If it has newly fallen behind the post, a change may still be
    /// on its way: then this returns true, and the wearer's message waits for another reading.
    /// </summary>
    public bool AwaitFolder(int version)
    {
        int lead = version < 0 ? 0 : Math.Max(0, _posted - version);
        bool hasFallenBehind = lead > _lead;
        _lead = lead;
        double rereadBy = alarm.Now + schedule.CatchingUp + schedule.Pace;
        _folderDueAt = hasFallenBehind ? rereadBy : Alarm.LongAgo;
        return hasFallenBehind;
    }

    /// <summary>If this returns true, the look counts as sent under the Label.</summary>
    public bool TryToTell(Appearance look)
    {
        bool isNew = _mustTellToRecount || !look.LooksLike(_told);
        if (!isNew && !_isOwed && !IsTimeToRepeat())
        {
            return false;
        }
        bool knowsVersions = _label != None || _posted != None || _mustTellToRecount;
        if ((!knowsVersions && !alarm.HasPassed(_mayGuessAt)) || !alarm.HasPassed(_folderDueAt))
        {
            return false;
        }
        _label = Math.Max(NextLabel(isNew), _mustTellToRecount ? look.FolderVersion : None);
        _told = look;
        _toldAt = alarm.Now;
        WasAskedFor = _isOwed || _mustTellToRecount;
        _isOwed = false;
        _mustRecount |= _mustTellToRecount;
        _mustTellToRecount = false;
        return true;
    }

    public bool TryToRecount()
    {
        if (!_mustRecount || !alarm.HasPassed(_toldAt + schedule.Morph))
        {
            return false;
        }
        _mustRecount = false;
        _posted = _label;
        _lead = 0;
        return true;
    }

    public TravelNote NoteFor(Appearance? look, int folderCopy)
    {
        bool isOwed = _isOwed || (look is not null && !look.LooksLike(_told));
        bool knowsVersions = _label != None || _posted != None;
        int? label = isOwed ? NextLabel(isNew: true) : _label;
        return new TravelNote(knowsVersions ? label : null, isOwed, folderCopy);
    }

    // The same look may have the same label again: the viewer takes it only if it has not yet.
    private int NextLabel(bool isNew) => Math.Max(_label + (isNew ? 1 : 0), _posted);

    private bool IsTimeToRepeat() =>
        alarm.Now < _editsUntil && alarm.HasPassed(_toldAt + schedule.EditorPause);
}
