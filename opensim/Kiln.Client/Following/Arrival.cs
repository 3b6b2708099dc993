using System;
using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

public enum Origin
{
    Login,
    ThisGrid,
    Abroad,
}

/// <summary>What an agent brings into a region, and how far that can be trusted.</summary>
/// <param name="wearables">Those of its presence. At a login, they are the avatar record's.</param>
/// <param name="faces">A texture's id for each of the avatar's faces.</param>
/// <param name="cacheIds">For each face, the hash of the wearables that were baked into it.</param>
public sealed class Arrival(
    Origin origin, TravelNote note, Wearing wearables, IReadOnlyList<Guid> faces,
    IReadOnlyList<Guid> cacheIds, IReadOnlyList<byte> visualParams)
{
    public Origin Origin => origin;

    /// <summary>A viewer's labels begin anew at each login.</summary>
    public TravelNote Note => origin == Origin.Login ? new(null, false, note.FolderCopy) : note;

    /// <summary>What the client has loaded.</summary>
    public IEnumerable<Guid> Loaded => origin == Origin.Login ? [] : wearables.Items;

    /// <summary>
    /// What the client said that it wears, as far as that may count against the folder. What
    /// another grid says of it does not, or any grid could undress its visitors for good.
    /// </summary>
    public Wearing? Report =>
        origin == Origin.Abroad || IsCopyOfFolder || BakesForItself ? null : wearables.Certain();

    /// <summary>
    /// For the next note. Wearables from abroad pass for a copy, which no region trusts.
    /// </summary>
    public int FolderCopy => origin == Origin.Abroad ? Fingerprint : note.FolderCopy;

    private int Fingerprint => TravelNote.Fingerprint(wearables);

    private bool IsCopyOfFolder => note.FolderCopy == Fingerprint;

    private bool BakesForItself => origin != Origin.Login && ServerBakes.AreClients(faces);

    public bool Shows(Appearance look) =>
        look.IsShownBy(faces)
        && ServerBakes.Mark(visualParams, true)
            .SequenceEqual(ServerBakes.Mark(look.VisualParams, true));

    /// <summary>
    /// Whether the client wears what Kiln has baked. It may not: another grid cannot delete its
    /// links, and a client that bakes for itself need not have links at all.
    /// </summary>
    public bool Wears(Appearance look)
    {
        if (BakesForItself)
        {
            // Not every teleport carries the later faces' hashes. The others cover universals too.
            return wearables.Certain().Fits(look.Folder)
                && look.Bakes.Where(bake => ServerBakes.IsClassic(bake.Face)).All(IsBakedAlike);
        }
        return origin != Origin.Abroad || (IsCopyOfFolder && look.IsShownBy(faces));
    }

    private bool IsBakedAlike(Bake bake) => bake.HasFile
        ? cacheIds[bake.Face] == bake.CacheId && ServerBakes.IsImage(faces[bake.Face])
        : !ServerBakes.IsImage(faces[bake.Face]);
}
