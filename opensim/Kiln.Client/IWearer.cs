using System;
using System.Collections.Generic;

namespace Kiln.Client;

/// <summary>
/// An agent in a region, as an OutfitUpdater sees it. The members that have the name of a Step do
/// what that step says. Calls come from several threads, but those for steps never overlap.
/// </summary>
public interface IWearer
{
    /// <summary>Whether the agent has logged out, or is in another region now.</summary>
    bool IsGone { get; }

    /// <summary>Whether it is being handed to another region, which may yet refuse it.</summary>
    bool IsInTransit { get; }

    /// <summary>Whether the simulator can serve this bake already.</summary>
    bool HasBake(Guid id);

    /// <summary>
    /// Whether observers need no message about this look, if it is the one that the agent came in.
    /// </summary>
    bool IsSeenIn(Appearance appearance);

    /// <summary>The files are the bakes that were lacking.</summary>
    void Wear(Appearance appearance, IReadOnlyDictionary<Guid, byte[]> files);

    void Announce();

    void Record(Appearance appearance);

    void Remind();

    void TellWearer(int label);

    void Recount(Guid folder, int version);

    void HandOver();

    /// <summary>Leaves the note where the next region will find it.</summary>
    void Leave(TravelNote note);

    /// <summary>Has the grid's avatar service record what is worn. It may wait for that.</summary>
    void Save();

    /// <summary>Corrects the height of what is worn, for its attachments' joint offsets.</summary>
    void SetHeight(float metres);

    /// <summary>Hears of the first failure in a row. The update will be tried again.</summary>
    void Report(Exception failure);
}
