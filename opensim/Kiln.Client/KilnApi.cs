using System;
using System.IO;
using System.Net;
using System.Net.Http;
using System.Net.Http.Headers;
using System.Text;
using System.Threading;
using System.Threading.Tasks;
using System.Xml;
using System.Xml.Linq;

namespace Kiln.Client;

/// <summary>Calls to kilnd. Each has a time limit, and fails with a KilnException.</summary>
public sealed class KilnApi : IDisposable
{
    private static readonly TimeSpan StatusLimit = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan BakeLimit = TimeSpan.FromSeconds(90);

    private readonly HttpClient _baking;

    // Apart, so that a check never queues for a connection behind a crowd of logins.
    private readonly HttpClient _checking;

    // Apart too, so that no refresh queues behind a wait for attachments.
    private readonly HttpClient _measuring;

    public KilnApi(Uri url, string? token)
    {
        Url = url;
        _baking = Connect(url, token, BakeLimit);
        _checking = Connect(url, token, StatusLimit);
        _measuring = Connect(url, token, BakeLimit);
    }

    public Uri Url { get; }

    /// <summary>
    /// Fails, with the reason, unless kilnd can dress residents. Returns a text that is another
    /// each time that kilnd starts.
    /// </summary>
    public async Task<string> CheckAsync(CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "v1/status");
        byte[] reply = await SendAsync(_checking, request, stop).ConfigureAwait(false);
        return Read(reply, status => (bool)status.Get("ready")
            ? status.Find("instance")?.Value ?? ""
            : throw new KilnException(status.Get("reason").Value));
    }

    /// <summary>Bakes the agent's Current Outfit folder, but for the departures from it.</summary>
    public async Task<Appearance> RefreshAsync(
        Guid agent, Wearing departures, CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"v1/agents/{agent}/refresh");
        string body = Capability.WriteRequest(departures);
        request.Content = new StringContent(body, Encoding.UTF8, Llsd.MediaType);
        byte[] reply = await SendAsync(_baking, request, stop).ConfigureAwait(false);
        return Read(reply, document => new Appearance(document));
    }

    /// <summary>The agent's height in metres, once kilnd has read its attachments.</summary>
    public async Task<float> MeasureAsync(Guid agent, CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"v1/agents/{agent}/size");
        byte[] reply = await SendAsync(_measuring, request, stop).ConfigureAwait(false);
        return Read(reply, size => (float)size.Get("height"));
    }

    public async Task<byte[]> FetchBakeAsync(Guid id, CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"v1/bakes/{id}.j2c");
        return await SendAsync(_baking, request, stop).ConfigureAwait(false);
    }

    public void Dispose()
    {
        _baking.Dispose();
        _checking.Dispose();
        _measuring.Dispose();
    }

    private static HttpClient Connect(Uri url, string? token, TimeSpan limit)
    {
        var handler = new HttpClientHandler { UseProxy = false, AllowAutoRedirect = false };
        var client = new HttpClient(handler) { BaseAddress = url, Timeout = limit };
        HttpRequestHeaders headers = client.DefaultRequestHeaders;
        headers.ExpectContinue = false;
        headers.Accept.ParseAdd(Llsd.MediaType);
        if (token is not null)
        {
            headers.TryAddWithoutValidation("Authorization", "Bearer " + token);
        }
        return client;
    }

    private async Task<byte[]> SendAsync(
        HttpClient client, HttpRequestMessage request, CancellationToken stop)
    {
        try
        {
            using var reply = await client.SendAsync(request, stop).ConfigureAwait(false);
            if (!reply.IsSuccessStatusCode)
            {
                throw new KilnException($"kilnd at {Url} {Describe(reply)}");
            }
            return await reply.Content.ReadAsByteArrayAsync().ConfigureAwait(false);
        }
        catch (OperationCanceledException e) when (!stop.IsCancellationRequested)
        {
            double seconds = client.Timeout.TotalSeconds;
            throw new KilnException($"kilnd at {Url} did not answer within {seconds} seconds", e);
        }
        catch (Exception e) when (e is HttpRequestException or IOException or WebException)
        {
            string cause = e.GetBaseException().Message;
            throw new KilnException($"kilnd at {Url} cannot be reached ({cause})", e);
        }
    }

    private static string Describe(HttpResponseMessage refusal)
    {
        switch (refusal.StatusCode)
        {
            case HttpStatusCode.Unauthorized:
                return "wants its token: TokenFile in [Kiln] must name a file that holds it";
            case HttpStatusCode.Forbidden:
                return "does not know itself by that name: add it to kilnd's allowed_hosts";
            case HttpStatusCode.NotFound:
                return "answers 404: ApiUrl must be its API, not its public listener";
            default:
                bool named = refusal.Headers.TryGetValues("X-Request-Id", out var ids);
                string hint = named ? $"; its log has the cause under {string.Concat(ids!)}" : "";
                return $"answers {(int)refusal.StatusCode}{hint}";
        }
    }

    private T Read<T>(byte[] reply, Func<XElement, T> read)
    {
        try
        {
            return read(Llsd.Read(new MemoryStream(reply)));
        }
        catch (Exception e) when (e is XmlException or FormatException)
        {
            throw new KilnException($"the answer from {Url} is not kilnd's: {e.Message}", e);
        }
    }
}
