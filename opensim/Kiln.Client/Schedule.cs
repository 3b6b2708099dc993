using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;

namespace Kiln.Client;

/// <summary>When a refresh is repeated without anybody asking. Pauses are in seconds.</summary>
/// <param name="retries">The pauses after failures in a row. The last repeats for ever.</param>
/// <param name="mendings">The pauses after provisional results in a row. Then it gives up.</param>
public sealed class Schedule(IReadOnlyList<double> retries, IReadOnlyList<double> mendings)
{
    public static readonly Schedule Usual = new([0.5, 1, 2, 4, 8], [5, 20, 60]);

    public TimeSpan AfterFailure(int earlier) =>
        TimeSpan.FromSeconds(earlier < retries.Count ? retries[earlier] : retries.Last());

    public TimeSpan AfterProvisionalResult(int earlier) =>
        earlier < mendings.Count
            ? TimeSpan.FromSeconds(mendings[earlier])
            : Timeout.InfiniteTimeSpan;
}
