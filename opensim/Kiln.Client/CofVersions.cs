namespace Kiln.Client;

/// <summary>
/// One viewer's own count of its Current Outfit folder's versions. A viewer posts each version
/// once, and takes a message about itself only if its label is above the last that it took. So
/// the label must be the posted version, and must go only on a bake that was begun after the post.
/// Not thread-safe.
/// </summary>
public sealed class CofVersions
{
    private const int CarriedFlag = 1 << 30;

    /// <summary>The highest version that the viewer has posted.</summary>
    public int? Posted { get; private set; }

    /// <summary>The label for the wearer's message, or null if it must have none.</summary>
    public int? Answered { get; private set; }

    /// <summary>The version for which kilnd should wait, or null if there is none.</summary>
    public int? Unanswered => Posted == Answered ? null : Posted;

    /// <summary>Posts can overtake each other, so a lower one changes nothing.</summary>
    public void Post(int? version) => Posted = Higher(Posted, version);

    /// <summary>A bake is worn that was begun when this version had been posted.</summary>
    public void Answer(int? version) => Answered = Higher(Answered, version);

    /// <summary>
    /// A viewer does not repeat a post to the region that it moves to. So a version that is still
    /// unanswered travels in the appearance's serial number, which OpenSim copies and never uses.
    /// </summary>
    public static int ToSerial(int? unanswered) =>
        unanswered is >= 0 and < CarriedFlag ? CarriedFlag | unanswered.Value : 0;

    public static int? FromSerial(int serial) =>
        serial >= CarriedFlag ? serial - CarriedFlag : null;

    private static int? Higher(int? old, int? other) => old is null || other > old ? other : old;
}
