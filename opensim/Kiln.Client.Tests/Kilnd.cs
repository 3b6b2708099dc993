using System.Diagnostics;

namespace Kiln.Client.Tests;

/// <summary>A real kilnd on loopback. It keeps its port and its store across restarts.</summary>
internal sealed class Kilnd(params string[] flags) : IDisposable
{
    private readonly string _state = Directory.CreateTempSubdirectory("kiln-").FullName;
    private Process? _process;

    public Uri Url { get; } = new($"http://127.0.0.1:{Rig.FreePort()}/");

    public Kilnd Start()
    {
        string[] arguments =
        [
            "--listen", Url.Authority, "--state-dir", _state, "--log-requests", "no",
            "--character", Path.Combine(Rig.Build, "starter"), .. flags,
        ];
        var start = new ProcessStartInfo(Path.Combine(Rig.Build, "kilnd"), arguments)
        {
            RedirectStandardError = true,
        };
        _process = Process.Start(start)!;
        string log = "";
        while (!log.Contains("listening on"))
        {
            log += _process.StandardError.ReadLine() ?? throw new InvalidOperationException(log);
        }
        _ = _process.StandardError.ReadToEndAsync();
        return this;
    }

    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process = null;
    }

    public void Dispose()
    {
        Kill();
        Directory.Delete(_state, recursive: true);
    }
}
