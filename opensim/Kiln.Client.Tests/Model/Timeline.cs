namespace Kiln.Client.Tests.Model;

/// <summary>Simulated time, in seconds, and chance from a seed.</summary>
internal sealed class Timeline(int seed)
{
    private readonly PriorityQueue<Action, (double Time, int Order)> _events = new();
    private readonly Random _random = new(seed);
    private int _order;

    public double Now { get; private set; }

    /// <summary>What has happened, for the message of a failure.</summary>
    public List<string> Log { get; } = [];

    public void Note(string happening) => Log.Add($"{Now,8:0.00} {happening}");

    public void At(double time, Action happening) =>
        _events.Enqueue(happening, (Math.Max(time, Now), _order++));

    public void After(double seconds, Action happening) => At(Now + seconds, happening);

    public void Pass(double seconds)
    {
        double end = Now + seconds;
        while (_events.TryPeek(out Action? happening, out var due) && due.Time <= end)
        {
            _events.Dequeue();
            Now = due.Time;
            happening();
        }
        Now = end;
    }

    public double Between(double least, double most) =>
        least + _random.NextDouble() * (most - least);

    public bool Chance(double share) => _random.NextDouble() < share;

    public T OneOf<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    public Guid NewId()
    {
        byte[] bytes = new byte[16];
        _random.NextBytes(bytes);
        bytes[7] = 0x40;
        return new Guid(bytes);
    }
}

/// <summary>Messages that take a while, and keep their order.</summary>
internal sealed class Wire(Timeline time)
{
    private double _lastArrival;

    public void Send(Action arrive, double lateness = 0)
    {
        _lastArrival = Math.Max(_lastArrival, time.Now + lateness + time.Between(0.01, 0.1));
        time.At(_lastArrival, arrive);
    }
}
