using System;
using System.Linq;

namespace Kiln.Client;

/// <summary>
/// What one region tells the next about an agent. It travels in the appearance's serial number,
/// which OpenSim copies at teleports, saves in the avatar record, and never uses.
/// </summary>
/// <param name="label">The wearer's last label, or its next one if that is owed.</param>
/// <param name="isOwed">Whether the wearer has yet to be told of its look.</param>
/// <param name="folderCopy">
/// The Fingerprint() of wearables that only repeat the folder, or 0.
/// </param>
public readonly struct TravelNote(int? label, bool isOwed, int folderCopy)
{
    // From the top: a set sign bit, which no other serial number has, and then the three fields.
    private const int LabelBits = 17;
    private const int LabelMask = (1 << LabelBits) - 1;
    private const int OwedFlag = 1 << LabelBits;
    private const int FingerprintShift = LabelBits + 1;
    private const int FingerprintMask = (1 << 13) - 1;

    /// <summary>An older add-on sets this, and puts a version that it owes below it.</summary>
    private const int OlderFlag = 1 << 30;

    private const int MostRecordedLayers = 5;

    public int? Label => label;

    public bool IsOwed => isOwed;

    public int FolderCopy => folderCopy;

    public static TravelNote FromSerial(int serial)
    {
        if (serial >= 0)
        {
            return serial >= OlderFlag ? new(serial - OlderFlag, true, 0) : default;
        }
        int label = serial & LabelMask;
        return new(
            label == LabelMask ? null : label,
            (serial & OwedFlag) != 0,
            (serial >> FingerprintShift) & FingerprintMask);
    }

    /// <summary>A small number other than 0, of those items that every teleport carries.</summary>
    public static int Fingerprint(Wearing wearing)
    {
        const uint Multiplier = 16_777_619;
        var items = Enumerable.Range(0, Wearing.RecordedTypeCount)
            .SelectMany(type => wearing[type].Take(MostRecordedLayers));
        uint hash = 0;
        foreach (byte part in items.SelectMany(item => item.ToByteArray()))
        {
            hash = unchecked((hash ^ part) * Multiplier);
        }
        return 1 + (int)(hash % FingerprintMask);
    }

    public int ToSerial() =>
        int.MinValue
        | folderCopy << FingerprintShift
        | (isOwed ? OwedFlag : 0)
        | Math.Min(label ?? LabelMask, LabelMask);
}
