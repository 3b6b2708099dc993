using System;

namespace Kiln.Client;

/// <summary>A clock that remembers the earliest time which was asked about too soon.</summary>
/// <param name="seconds">Gives the time since some fixed moment.</param>
internal sealed class Alarm(Func<double> seconds)
{
    public const double Never = double.PositiveInfinity;
    public const double LongAgo = double.NegativeInfinity;

    public double Now => seconds();

    public double Next { get; private set; } = Never;

    public void Clear() => Next = Never;

    public bool HasPassed(double time)
    {
        if (Now >= time)
        {
            return true;
        }
        Next = Math.Min(Next, time);
        return false;
    }
}
