using System.Collections.Generic;
using System.Linq;

namespace Kiln.Client;

/// <summary>How long an OutfitFollower waits for what. All times are in seconds.</summary>
public sealed class Schedule
{
    /// <summary>The least time from the start of one refresh to that of the next.</summary>
    public double Pace { get; set; } = 1;

    /// <summary>The inventory must be still for this long before it is read.</summary>
    public double Stillness { get; set; } = 0.2;

    /// <summary>
    /// The same after a removal, until the client says that it is done. Viewers take the old
    /// clothes off before they put the new ones on, and nobody is to be shown in between.
    /// </summary>
    public double StillnessAfterRemoval { get; set; } = 2;

    /// <summary>An inventory that is never still is read after this long all the same.</summary>
    public double LongestDelay { get; set; } = 10;

    /// <summary>
    /// A folder that is behind its viewer's count is given this long to catch up.
    /// </summary>
    public double CatchingUp { get; set; } = 1.5;

    /// <summary>
    /// A client's word must stand against its folder for this long. Firestorm reports every step
    /// of undressing on its way to a new outfit, and a lost last report takes a second to come
    /// again.
    /// </summary>
    public double Belief { get; set; } = 2.5;

    /// <summary>
    /// At a login, the avatar record takes nothing off until the client has been silent for this
    /// long, since the record may be older than the folder.
    /// </summary>
    public double BeliefInRecord { get; set; } = 20;

    /// <summary>For this long, a change to the inventory explains what a client says.</summary>
    public double Explanation { get; set; } = 10;

    /// <summary>
    /// A viewer morphs for 0.65 seconds after a message about itself, and some frames more.
    /// </summary>
    public double Morph { get; set; } = 1.25;

    /// <summary>A viewer is given this long for upper layers, which it does not report.</summary>
    public double UpperLayers { get; set; } = 2;

    /// <summary>
    /// How long a client that has reported its wearables before may take to load.
    /// </summary>
    public double SlowestLoad { get; set; } = 30;

    /// <summary>How long any other client is given to report them, or to post.</summary>
    public double Silence { get; set; } = 3;

    /// <summary>How often, and for how long, an open appearance editor is tried again.</summary>
    public double EditorPause { get; set; } = 3;

    public double LongestEdit { get; set; } = 300;

    /// <summary>At a login, observers wait for the first bake for this long.</summary>
    public double FirstBake { get; set; } = 10;

    /// <summary>The pauses after failures in a row. The last repeats for ever.</summary>
    public IReadOnlyList<double> Retries { get; set; } = [0.5, 1, 2, 4, 8];

    /// <summary>The pauses after provisional results in a row. Then it gives up.</summary>
    public IReadOnlyList<double> Mendings { get; set; } = [5, 20, 60];

    public double AfterFailure(int earlier) =>
        earlier < Retries.Count ? Retries[earlier] : Retries.Last();

    public double AfterProvisionalResult(int earlier) =>
        earlier < Mendings.Count ? Mendings[earlier] : Alarm.Never;
}
