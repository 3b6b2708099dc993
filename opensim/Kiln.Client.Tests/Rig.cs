using System.Net;
using System.Net.Sockets;
using System.Reflection;

namespace Kiln.Client.Tests;

/// <summary>Paths, ports and waiting.</summary>
internal static class Rig
{
    public static readonly string Root = typeof(Rig).Assembly
        .GetCustomAttributes<AssemblyMetadataAttribute>().Single(fact => fact.Key == "Root").Value!;

    public static readonly string Build =
        Environment.GetEnvironmentVariable("KILN_BUILD") ?? Path.Combine(Root, "build");

    public static readonly string LindensCharacter = Path.Combine(
        Environment.GetEnvironmentVariable("KILN_TEST_DATA") ?? Path.Combine(Root, "../shared"),
        "character");

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    public static async Task Until(Func<bool> condition)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!condition())
        {
            await Task.Delay(10, limit.Token);
        }
    }
}

/// <summary>A test that needs Linden's character, which the project may not carry.</summary>
public sealed class FactWithDataAttribute : FactAttribute
{
    public FactWithDataAttribute()
    {
        bool required = Environment.GetEnvironmentVariable("KILN_REQUIRE_TEST_DATA") is not null;
        if (!required && !Directory.Exists(Rig.LindensCharacter))
        {
            Skip = "needs the test data: set KILN_TEST_DATA";
        }
    }
}
