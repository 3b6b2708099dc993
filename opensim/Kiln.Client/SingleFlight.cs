using System;
using System.Threading;
using System.Threading.Tasks;

namespace Kiln.Client;

/// <summary>Work of which at most one run is under way. Those who ask meanwhile share it.</summary>
internal sealed class SingleFlight
{
    private readonly object _lock = new();
    private Task _last = Task.CompletedTask;

    public Task Last => Volatile.Read(ref _last);

    public Task RunAsync(Func<Task> work)
    {
        lock (_lock)
        {
            if (_last.IsCompleted)
            {
                _last = Task.Run(work);
            }
            return _last;
        }
    }
}
