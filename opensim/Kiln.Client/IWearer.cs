using System;
using System.Collections.Generic;

namespace Kiln.Client;

/// <summary>An agent in a simulator, as an OutfitUpdater sees it. Calls never overlap.</summary>
public interface IWearer
{
    /// <summary>Whether the simulator can serve this bake already.</summary>
    bool HasBake(Guid id);

    /// <summary>Puts the appearance on. The files are the bakes that were lacking.</summary>
    void Wear(Appearance appearance, IReadOnlyDictionary<Guid, byte[]> files);

    /// <summary>Tells the wearer and all observers what is now worn.</summary>
    void Announce();

    /// <summary>Has the grid's avatar service record what is worn. It may wait for that.</summary>
    void Save();

    /// <summary>Corrects the height of what is worn, for its attachments' joint offsets.</summary>
    void SetHeight(float metres);

    /// <summary>Hears of the first failure in a row. The update will be tried again.</summary>
    void Report(Exception failure);
}
