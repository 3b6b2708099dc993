using System;
using System.Threading;
using Kiln.Client;

namespace Kiln.Region;

/// <summary>Keeps reading the list of opt-outs, and applies it to those who are here.</summary>
internal sealed class OptOutWatch : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Residents _residents;
    private readonly Timer _timer;
    private string? _fault;

    public OptOutWatch(Residents residents)
    {
        _residents = residents;
        Look();
        _timer = new Timer(_ => Look(), null, Interval, Interval);
    }

    public void Dispose() => _timer.Dispose();

    private void Look()
    {
        try
        {
            if (_residents.OptOuts.Reload())
            {
                foreach (string complaint in _residents.OptOuts.Complaints)
                {
                    Log.Warn(complaint);
                }
            }
            _residents.ApplyOptOuts();
            _fault = null;
        }
        catch (Exception e)
        {
            if (e.Message != _fault)
            {
                Log.Warn(e is KilnException ? e.Message : e.ToString());
            }
            _fault = e.Message;
        }
    }
}
