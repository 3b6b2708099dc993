using System.Net;
using System.Text;

namespace Kiln.Client.Tests;

/// <summary>The public address, the service port and the opt-outs.</summary>
public sealed class OperatorRulesTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("kiln-");

    private string ListPath => Path.Combine(_folder.FullName, "opt-outs.txt");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task ThePublicUrlIsGivenOnlyWhileKilndAnswersThere()
    {
        var url = new Uri($"http://127.0.0.1:{Rig.FreePort()}/");
        using var monitor = new PublicUrlMonitor(url, isChecked: true);
        Assert.False(monitor.Suits(IPAddress.Loopback));

        using var kilnd = new Kilnd("--public-listen", url.Authority).Start();
        await monitor.CheckAsync();
        Assert.True(monitor.Suits(IPAddress.Loopback));
        Assert.Contains("loopback", monitor.Verdict);

        kilnd.Kill();
        await monitor.CheckAsync();
        Assert.False(monitor.Suits(IPAddress.Loopback));
        Assert.Contains("cannot be reached", monitor.Verdict);
        Assert.EndsWith("CheckPublicUrl = false", monitor.Verdict);
    }

    [Fact]
    public async Task AnotherServerAtThePublicUrlIsNotTakenForKilnd()
    {
        using var other = new Grid();
        using var monitor = new PublicUrlMonitor(new Uri(other.Url), isChecked: true);
        await monitor.CheckAsync();
        Assert.False(monitor.Suits(IPAddress.Loopback));
        Assert.Contains("with 404, is not kilnd", monitor.Verdict);
    }

    // Nothing is sent to these addresses, since the check is off.
    [Theory]
    [InlineData("localhost", "127.0.0.1", true)]
    [InlineData("localhost", "192.168.1.5", false)]
    [InlineData("127.0.0.1", "::ffff:127.0.0.1", true)]
    [InlineData("[::1]", "203.0.113.9", false)]
    [InlineData("192.168.1.2", "10.0.0.7", true)]
    [InlineData("172.20.1.2", "203.0.113.9", false)]
    [InlineData("203.0.113.1", "203.0.113.9", true)]
    [InlineData("grid.example.org", "203.0.113.9", true)]
    public void AViewerIsGivenNoAddressThatItCannotReach(string host, string viewer, bool suits)
    {
        using var monitor = new PublicUrlMonitor(new Uri($"http://{host}:8731/"), isChecked: false);
        Assert.Equal(suits, monitor.Suits(IPAddress.Parse(viewer)));
    }

    [Theory]
    [InlineData("127.0.0.1:8003", null, true)]
    [InlineData("[::1]:8003", null, true)]
    [InlineData("LOCALHOST", null, true)]
    [InlineData("host.docker.internal:8003", null, true)]
    [InlineData("sim.lan:8003", null, true)]
    [InlineData("rebound.example.org:8003", null, false)]
    [InlineData("127.0.0.1.example.org", null, false)]
    [InlineData("127.0.0.1:8003", "Origin", false)]
    [InlineData("127.0.0.1:8003", "Sec-Fetch-Site", false)]
    public void TheServicePortAnswersNoWebPage(string host, string? browsersHeader, bool isAllowed)
    {
        string? Header(string name) => name == browsersHeader ? "null" : null;
        var url = new Uri($"http://{host}/avatar");
        Assert.Equal(isAllowed, new ServiceRules(["sim.lan"]).CheckCaller(url, Header) is null);
    }

    [Theory]
    [InlineData("getavatar", true)]
    [InlineData("GETFOLDERCONTENT", true)]
    [InlineData("resetavatar", false)]
    [InlineData("DELETEITEMS", false)]
    [InlineData(null, false)]
    public void TheServicePortOnlyReads(string? method, bool isAllowed) =>
        Assert.Equal(isAllowed, ServiceRules.CheckMethod(method) is null);

    [Theory]
    [InlineData("getaccount", null, true)]
    [InlineData("getaccounts", "%%%", true)]
    [InlineData("getaccounts", "x');--", false)]
    [InlineData("getaccounts", null, false)]
    [InlineData("setaccount", "%%%", false)]
    [InlineData("createuser", null, false)]
    public void TheServicePortOnlyFindsAccounts(string method, string? query, bool isAllowed) =>
        Assert.Equal(isAllowed, ServiceRules.CheckAccounts(method, query) is null);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void OptOutsAreReadAsPeopleWriteThem(string encoding)
    {
        var id = Guid.NewGuid();
        string text = $"# Ours\r\n  Region\t\"Café #2\" ; slow\r\n\r\naccount  ann\u00a0LEE\r\n"
            + $"account {id.ToString().ToUpperInvariant()}\r\nSandbox";
        File.WriteAllText(ListPath, text, Encoding.GetEncoding(encoding));
        var optOuts = new OptOuts(ListPath);
        Assert.Equal((true, false), (optOuts.Reload(), optOuts.Reload()));

        Assert.True(optOuts.Has(OptOuts.Region, "Café #2", Guid.NewGuid()));
        Assert.True(optOuts.Has(OptOuts.Account, "Ann Lee", Guid.NewGuid()));
        Assert.True(optOuts.Has(OptOuts.Account, "Bo Kim", id));
        Assert.False(optOuts.Has(OptOuts.Region, "Ann Lee", id));
        Assert.StartsWith("Line 6 of", Assert.Single(optOuts.Complaints));
    }

    [Fact]
    public void CommandsChangeOnlyTheirOwnLines()
    {
        var optOuts = new OptOuts(ListPath);
        optOuts.Add(OptOuts.Region, "Sandbox");
        File.AppendAllText(ListPath, "; by hand\naccount Ann Lee\n");
        optOuts.Add(OptOuts.Account, "Bo Kim");
        optOuts.Remove(OptOuts.Region, "sandbox");
        Assert.Equal(
            ["; by hand", "account Ann Lee", "account Bo Kim"], File.ReadAllLines(ListPath));
        Assert.Equal(["account Ann Lee", "account Bo Kim"], optOuts.Entries);
    }
}
