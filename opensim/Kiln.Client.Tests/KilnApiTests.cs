using System.Xml.Linq;

namespace Kiln.Client.Tests;

public sealed class KilnApiTests
{
    [FactWithData]
    public async Task ARefreshHasWhatARegionAndAViewerNeed()
    {
        using var grid = new Grid();
        using var kilnd = new Kilnd("--grid-url", grid.Url, "--character", Rig.LindensCharacter);
        using var api = new KilnApi(kilnd.Start().Url, null);
        Appearance appearance = await api.RefreshAsync(Guid.NewGuid(), Wearing.Unknown, default);

        Assert.Equal((0.45f, 0.6f), (appearance.Depth, appearance.Width));
        Assert.True(appearance.Folder.IsSameAs(Wearing.Of(appearance.Worn)));
        Assert.InRange(appearance.Height, 1.5f, 2f);
        Assert.Equal([0, 1, 2, 3, 4, 5, 6], appearance.Worn.Select(item => item.Type));
        Assert.True(appearance.IsShownBy(appearance.Textures));
        Assert.True(ServerBakes.AreKilns(appearance.Textures));
        Assert.True(ServerBakes.AreClaimedBy(appearance.VisualParams));
        Assert.Equal(0, ServerBakes.Mark(appearance.VisualParams, serverBaked: false)[251]);

        XElement reply = XElement.Parse(Capability.WriteSuccess(appearance, 9)).Element("map")!;
        Assert.Equal(9, (int?)reply.Element("integer"));
        Assert.Equal(appearance.Textures, reply.Element("array")!.Elements().Select(e => (Guid)e));
        Assert.Equal(
            appearance.VisualParams, Convert.FromBase64String(reply.Element("binary")!.Value));
    }

    [FactWithData]
    public async Task TheMonitorFollowsKilndAndSpeaksOnlyOfChanges()
    {
        using var grid = new Grid();
        using var kilnd = new Kilnd("--grid-url", grid.Url, "--character", Rig.LindensCharacter);
        using var api = new KilnApi(kilnd.Url, null);
        using var monitor = new KilnMonitor(api, TimeSpan.FromMilliseconds(20));
        int changes = 0;
        monitor.Changed += () => Interlocked.Increment(ref changes);
        await monitor.CheckAsync();
        await monitor.CheckAsync();
        Assert.Equal((false, 1), (monitor.IsReady, changes));
        Assert.Contains("cannot be reached", monitor.Verdict);

        monitor.Start();
        kilnd.Start();
        await Rig.Until(() => monitor.IsReady);
        kilnd.Kill();
        await Rig.Until(() => !monitor.IsReady);
    }

    [FactWithData]
    public async Task TheMonitorNoticesARestartBetweenTwoChecks()
    {
        using var grid = new Grid();
        using var kilnd = new Kilnd("--grid-url", grid.Url, "--character", Rig.LindensCharacter);
        using var api = new KilnApi(kilnd.Start().Url, null);
        using var monitor = new KilnMonitor(api, TimeSpan.FromDays(1));
        await monitor.CheckAsync();
        int returns = 0;
        monitor.Returned += () => returns++;
        await monitor.CheckAsync();
        Assert.Equal(0, returns);

        kilnd.Kill();
        kilnd.Start();
        await monitor.CheckAsync();
        Assert.Equal((true, 1), (monitor.IsReady, returns));
    }

    [Fact]
    public async Task EachWayOfNotBeingReadyHasItsReason()
    {
        string tokenFile = Path.GetTempFileName();
        await File.WriteAllTextAsync(tokenFile, "sesame\r\n");
        var publicUrl = new Uri($"http://127.0.0.1:{Rig.FreePort()}/");
        using var kilnd =
            new Kilnd("--token-file", tokenFile, "--public-listen", publicUrl.Authority).Start();
        string? token = new Settings(_ => tokenFile).ReadToken();
        File.Delete(tokenFile);

        Assert.Contains("TokenFile", await ReasonAsync(kilnd.Url, null));
        Assert.Contains("starter character", await ReasonAsync(kilnd.Url, token));
        Assert.Contains("public listener", await ReasonAsync(publicUrl, token));
    }

    private static async Task<string> ReasonAsync(Uri url, string? token)
    {
        using var api = new KilnApi(url, token);
        return (await Assert.ThrowsAsync<KilnException>(() => api.CheckAsync(default))).Message;
    }
}
