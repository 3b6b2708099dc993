using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace Kiln.Client.Tests;

/// <summary>A stand-in for Robust, on which everybody wears the example outfit.</summary>
internal sealed class Grid : IDisposable
{
    public const int Shirt = 4;

    private readonly HttpListener _listener = new();
    private readonly string[] _example =
    [
        .. Directory.GetFiles(Path.Combine(Rig.Root, "etc/example")).Order()
            .Select(File.ReadAllText),
    ];
    private readonly ConcurrentDictionary<string, string> _assets = new();
    private readonly ConcurrentDictionary<int, Guid> _worn = new();
    private readonly Guid _attachment = Guid.NewGuid();
    private volatile Task<byte[]>? _attachmentsFile;
    private volatile Task _gate = Task.CompletedTask;
    private int _readings;

    public Grid()
    {
        for (int type = 0; type < _example.Length; type++)
        {
            Store(Wear(type), _example[type]);
        }
        _listener.Prefixes.Add(Url);
        _listener.Start();
        _ = ServeAsync();
    }

    public string Url { get; } = $"http://127.0.0.1:{Rig.FreePort()}/";

    /// <summary>How often an outfit has been read.</summary>
    public int Readings => Volatile.Read(ref _readings);

    /// <summary>Wears an asset that does not exist yet.</summary>
    public Guid Wear(int type) => _worn[type] = Guid.NewGuid();

    /// <summary>Each has a colour of its own.</summary>
    public void StoreShirt(Guid id) =>
        Store(id, Regex.Replace(_example[Shirt], "(?m)^803 .*", $"803 0.{_assets.Count:00}"));

    /// <summary>Outfits are read at once, but not sent until the result is completed.</summary>
    public TaskCompletionSource Hold()
    {
        var gate = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _gate = gate.Task;
        return gate;
    }

    /// <summary>Attaches an asset that is not sent until the result is completed.</summary>
    public TaskCompletionSource AttachSlowly(byte[] file)
    {
        var gate = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _attachmentsFile = gate.Task.ContinueWith(_ => file, TaskScheduler.Default);
        return gate;
    }

    public void Dispose() => _listener.Close();

    private void Store(Guid id, string text) => _assets[$"/assets/{id}/data"] = text;

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            _ = AnswerAsync(await _listener.GetContextAsync());
        }
    }

    private async Task AnswerAsync(HttpListenerContext call)
    {
        string path = call.Request.Url!.AbsolutePath;
        if (path == $"/assets/{_attachment}/data")
        {
            call.Response.Close(await _attachmentsFile!, willBlock: false);
            return;
        }
        string? body = path switch
        {
            "/xinventory" => ListItems(),
            "/avatar" => await ReadRecordAsync(),
            _ => _assets.GetValueOrDefault(path),
        };
        call.Response.StatusCode = body is null ? 404 : 200;
        call.Response.Close(Encoding.UTF8.GetBytes(body ?? ""), willBlock: false);
    }

    private string ListItems() => _attachmentsFile is null
        ? "<ServerResponse/>"
        : $"<ServerResponse><item><ID>{_attachment}</ID><AssetID>{_attachment}</AssetID>"
            + "<AssetType>6</AssetType></item></ServerResponse>";

    private async Task<string> ReadRecordAsync()
    {
        string layers = string.Concat(
            from worn in _worn
            let key = $"Wearable_x0020_{worn.Key}_x003A_0"
            select $"<{key}>{worn.Value}:{worn.Value}</{key}>");
        string attached = _attachmentsFile is null ? "" : $"<_ap_1>{_attachment}</_ap_1>";
        Task gate = _gate;
        Interlocked.Increment(ref _readings);
        await gate;
        return $"<ServerResponse><result>{layers}{attached}</result></ServerResponse>";
    }
}
