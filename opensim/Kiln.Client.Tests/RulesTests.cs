using System.Text;

namespace Kiln.Client.Tests;

public sealed class RulesTests
{
    private static readonly Guid Kilns = new("715b6b8a-e023-8129-9bab-7ed10cd20ead");
    private static readonly Guid Viewers = new("715b6b8a-e023-4129-9bab-7ed10cd20ead");
    private static readonly Guid Invisible = new("3a367d1c-bef1-6d43-7595-e88c1e3aadb3");

    [Fact]
    public void EachOfTheLatestLinksIsWithheldOnce()
    {
        var fresh = new FreshLinks();
        Guid[] links = [.. Enumerable.Range(0, FreshLinks.Limit + 1).Select(_ => Guid.NewGuid())];
        Array.ForEach(links, fresh.Add);
        Assert.Equal(links.Skip(1), links.Where(fresh.Withhold).ToArray());
        Assert.DoesNotContain(links, fresh.Withhold);
    }

    [Theory]
    [InlineData("<llsd><map><key>cof_version</key><integer>7</integer></map></llsd>", 7)]
    [InlineData("<llsd><map><key>cof_version</key><integer>-1</integer></map></llsd>", null)]
    [InlineData("<llsd><map /></llsd>", null)]
    [InlineData("", null)]
    [InlineData(
        "<!DOCTYPE llsd [<!ENTITY v '7'>]>"
        + "<llsd><map><key>cof_version</key><integer>&v;</integer></map></llsd>", null)]
    public void APostedVersionIsReadIfThereIsOne(string body, int? version) =>
        Assert.Equal(version, Capability.ReadVersion(Encoding.UTF8.GetBytes(body)));

    [Fact]
    public void ALongBodyIsNotReadToItsEnd()
    {
        var body = new MemoryStream(new byte[1_000_000]);
        Assert.Null(Capability.ReadBody(body));
        Assert.Equal(4097, body.Position);
        Assert.Equal(4096, Capability.ReadBody(new MemoryStream(new byte[4096]))?.Length);
    }

    [Fact]
    public void RetriesGoOnForEverAndMendingDoesNot()
    {
        var schedule = new Schedule();
        Assert.Equal(8, schedule.AfterFailure(1000));
        Assert.Equal(60, schedule.AfterProvisionalResult(2));
        Assert.Equal(double.PositiveInfinity, schedule.AfterProvisionalResult(3));
    }

    [Fact]
    public void BakesAreKilnsOnlyIfAllOfThemAre()
    {
        var faces = new Guid[45];
        Assert.False(ServerBakes.AreKilns(faces));
        (faces[8], faces[9], faces[0]) = (Kilns, Invisible, Viewers);
        Assert.True(ServerBakes.AreKilns(faces));
        faces[44] = Viewers;
        Assert.False(ServerBakes.AreKilns(faces));
    }

    [Fact]
    public void AnOldClientsShortVectorIsLeftAsItIs() =>
        Assert.Equal(new byte[218], ServerBakes.Mark(new byte[218], serverBaked: true));

    [Theory]
    [InlineData("http://bakes.example.org:8731", "http://bakes.example.org:8731/")]
    [InlineData(" https://example.org/kiln/ ", "https://example.org/kiln/")]
    public void ThePublicUrlEndsWithOneSlash(string text, string url) =>
        Assert.Equal(url, new Settings(_ => text).ReadPublicUrl().AbsoluteUri);

    [Theory]
    [InlineData(null)]
    [InlineData("localhost:8730")]
    [InlineData("0")]
    public void AWrongSettingIsAnsweredWithTheRightLine(string? text)
    {
        var settings = new Settings(_ => text);
        Assert.EndsWith(
            "ApiUrl = http://127.0.0.1:8730",
            Assert.Throws<KilnException>(settings.ReadApiUrl).Message);
        Assert.EndsWith(
            "ServicePort = 8003",
            Assert.Throws<KilnException>(() => settings.ReadServicePort()).Message);
    }
}
