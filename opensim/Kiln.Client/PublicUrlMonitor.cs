using System;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Http;
using System.Net.Sockets;
using System.Threading;
using System.Threading.Tasks;

namespace Kiln.Client;

/// <summary>
/// Decides which logins are given the address of the bakes. A viewer that cannot reach its address
/// shows everybody grey, whereas one that has none asks the region. So in doubt it gets none.
/// </summary>
/// <param name="isChecked">
/// False where the address cannot be reached from inside the network.
/// </param>
public sealed class PublicUrlMonitor(Uri url, bool isChecked) : IDisposable
{
    private const int LongestReply = 4096;

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(3);
    private static readonly ConcurrentDictionary<Uri, PublicUrlMonitor> Monitors = new();

    private readonly HttpClient _client = new(new HttpClientHandler { UseProxy = false })
    {
        Timeout = Limit,
        MaxResponseContentBufferSize = LongestReply,
    };
    private readonly SingleFlight _check = new();
    private Action<PublicUrlMonitor>? _report;
    private string? _reported;
    private volatile string? _fault = isChecked ? "it has not been tried yet" : null;

    private enum Reach
    {
        Machine,
        Network,
        World,
    }

    public Uri Url => url;

    /// <summary>It ends with the try that is under way, if there is one, and never fails.</summary>
    public Task LastCheck => _check.Last;

    /// <summary>Whether every viewer is given the address.</summary>
    public bool IsSound => _fault is null && ReachOf(url) == Reach.World;

    /// <summary>Sentences for the console.</summary>
    public string Verdict => (_fault, ReachOf(url)) switch
    {
        (string fault, _) =>
            $"PublicUrl {url} is left out of logins, so viewers fetch bakes from the region: "
            + $"{fault}. Correct it, or open its port. If it works from outside, and only your "
            + "router cannot reach its own public address, add this line to "
            + $"[{Settings.Section}]: CheckPublicUrl = false",
        (_, Reach.Machine) =>
            $"PublicUrl {url} is a loopback address, so only viewers on this machine are given it. "
            + "Others fetch bakes from the region. Set it to the grid's public address.",
        (_, Reach.Network) =>
            $"PublicUrl {url} is a private address, so only viewers on a private network are given "
            + "it. Others fetch bakes from the region.",
        _ => $"Viewers fetch bakes from {url}",
    };

    /// <summary>The process's one monitor of that address.</summary>
    public static PublicUrlMonitor Of(Settings settings) => Monitors.GetOrAdd(
        settings.ReadPublicUrl(), url => new PublicUrlMonitor(url, settings.ReadCheckPublicUrl()));

    /// <param name="viewer">Where the login comes from, if that is known.</param>
    public bool Suits(IPAddress? viewer) =>
        _fault is null && ReachOf(url) >= (viewer is null ? Reach.World : ReachOf(viewer));

    /// <summary>
    /// Tries the address whenever kilnd is found ready, and reports each new verdict. A standalone
    /// makes its login service more than once, and only the first call counts.
    /// </summary>
    public void Follow(KilnMonitor kiln, Action<PublicUrlMonitor> report)
    {
        if (Interlocked.CompareExchange(ref _report, report, null) is null)
        {
            kiln.Confirmed += () => CheckAsync();
        }
    }

    /// <summary>Tries the address now, unless a try is under way. The task never fails.</summary>
    public Task CheckAsync() => _check.RunAsync(TryAsync);

    public void Dispose() => _client.Dispose();

    // A host's name may well lead elsewhere from outside, so only what the URL itself says counts.
    private static Reach ReachOf(Uri url) =>
        IPAddress.TryParse(url.DnsSafeHost, out IPAddress? address) ? ReachOf(address)
        : url.IsLoopback ? Reach.Machine
        : Reach.World;

    private static Reach ReachOf(IPAddress address)
    {
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        if (IPAddress.IsLoopback(address) || address.Equals(IPAddress.Any))
        {
            return Reach.Machine;
        }
        byte[] bytes = address.GetAddressBytes();
        bool isPrivate = address.AddressFamily == AddressFamily.InterNetwork
            ? (bytes[0], bytes[1]) is (10, _) or (172, >= 16 and < 32) or (192, 168) or (169, 254)
            : address.IsIPv6LinkLocal || bytes[0] is 0xfc or 0xfd;
        return isPrivate ? Reach.Network : Reach.World;
    }

    private async Task TryAsync()
    {
        _fault = isChecked ? await FindFaultAsync().ConfigureAwait(false) : null;
        if (Verdict != _reported)
        {
            _reported = Verdict;
            _report?.Invoke(this);
        }
    }

    private async Task<string?> FindFaultAsync()
    {
        try
        {
            using var reply = await _client.GetAsync(new Uri(url, "healthz")).ConfigureAwait(false);
            string body = await reply.Content.ReadAsStringAsync().ConfigureAwait(false);
            bool isKilns = body.Replace(" ", "").Trim() == "{\"status\":\"ok\"}";
            return isKilns
                ? null
                : $"what answers for healthz there, with {(int)reply.StatusCode}, is not kilnd";
        }
        catch (OperationCanceledException)
        {
            return $"it does not answer within {Limit.TotalSeconds} seconds";
        }
        catch (Exception e)
        {
            return $"it cannot be reached ({e.GetBaseException().Message})";
        }
    }
}
