using System;
using System.Collections.Generic;
using System.Linq;
using System.Text.RegularExpressions;

namespace Kiln.Client;

/// <summary>
/// What a standalone's ServicePort allows. It is on loopback, but so is the operator's browser,
/// with whatever page it shows. Each rule returns why a request is refused, or null if it is not.
/// </summary>
/// <param name="hosts">Names by which kilnd calls the port, besides the usual ones.</param>
public sealed class ServiceRules(IEnumerable<string> hosts)
{
    private static readonly string[] UsualHosts = ["localhost", "host.docker.internal"];

    private static readonly string[] Readings =
        ["GETFOLDER", "GETFOLDERCONTENT", "GETFOLDERFORTYPE", "GETMULTIPLEITEMS", "getavatar"];

    private readonly HashSet<string> _hosts =
        new(UsualHosts.Concat(hosts), StringComparer.OrdinalIgnoreCase);

    /// <summary>For the METHOD of a call to the inventory or the avatar service.</summary>
    public static string? CheckMethod(string? method) =>
        Readings.Contains(method) ? null : "This port changes no inventory and no avatar.";

    /// <summary>For a call to the account service.</summary>
    /// <param name="query">Of a search. With SQLite, OpenSim puts it into its SQL as it is.</param>
    public static string? CheckAccounts(string? method, string? query) =>
        method is "getaccount" || (method is "getaccounts" && query is "%%%")
            ? null
            : "This port only lists accounts, and finds them by name or id.";

    /// <summary>Kiln needs only the names in the account service's reply.</summary>
    public static string WithoutAddresses(string reply) =>
        Regex.Replace(reply, "<Email>[^<]*</Email>", "");

    /// <summary>For an asset that is to be stored.</summary>
    public static string? CheckAsset(Guid id, bool isTexture) =>
        isTexture && ServerBakes.IsCutFromDigest(id) ? null : "This port stores only Kiln's bakes.";

    /// <param name="url">With the host that the Host header names.</param>
    /// <param name="header">Gives a header's value, or null.</param>
    public string? CheckCaller(Uri url, Func<string, string?> header)
    {
        if (header("Origin") is not null || header("Sec-Fetch-Site") is not null)
        {
            return "This port is for kilnd, and not for web pages.";
        }

        // A page can make its own name lead here, and then counts as this port's own. An address
        // cannot.
        bool isAddress = url.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6;
        return isAddress || _hosts.Contains(url.Host)
            ? null
            : "This port does not know itself by that name. "
                + $"Add it to ServiceHosts in [{Settings.Section}].";
    }
}
