using System;
using System.IO;

namespace Kiln.Client;

/// <summary>
/// The section [Kiln] of OpenSim's settings. Each reader throws a KilnException that gives the
/// line to add or to mend.
/// </summary>
/// <param name="valueOf">Gives a key's value, or null if it is not set.</param>
public sealed class Settings(Func<string, string?> valueOf)
{
    public const string Section = "Kiln";

    /// <summary>Where kilnd's API is. It ends with a slash.</summary>
    public Uri ReadApiUrl() => ReadUrl("ApiUrl", "http://127.0.0.1:8730");

    /// <summary>Where viewers fetch bakes. It ends with a slash, as they need it to.</summary>
    public Uri ReadPublicUrl() => ReadUrl("PublicUrl", "http://grid.example.org:8731/");

    /// <summary>Whether the PublicUrl must answer from here before logins are given it.</summary>
    public bool ReadCheckPublicUrl()
    {
        const string Key = "CheckPublicUrl";
        return Text(Key).ToLowerInvariant() switch
        {
            "" or "true" or "yes" or "on" or "1" => true,
            "false" or "no" or "off" or "0" => false,
            _ => throw Wrong(Key, "true or false", "false"),
        };
    }

    /// <summary>The file that lists the regions and accounts which do without Kiln.</summary>
    public string ReadOptOutFile() =>
        Path.GetFullPath(Text("OptOutFile") is { Length: > 0 } path ? path : "kiln-opt-outs.txt");

    /// <summary>More names by which kilnd calls the ServicePort.</summary>
    public string[] ReadServiceHosts() =>
        Text("ServiceHosts").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The loopback port on which a standalone offers its services to kilnd.</summary>
    public ushort ReadServicePort()
    {
        const string Key = "ServicePort";
        const string Example = "8003";
        string text = Require(Key, Example);
        if (!ushort.TryParse(text, out ushort port) || port == 0)
        {
            throw Wrong(Key, "a port's number", Example);
        }
        return port;
    }

    /// <summary>The API's bearer token, or null if it needs none.</summary>
    public string? ReadToken()
    {
        string path = Text("TokenFile");
        if (path.Length == 0)
        {
            return null;
        }
        string token;
        try
        {
            token = File.ReadAllText(path).Trim();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new KilnException($"TokenFile in [{Section}] cannot be read: {e.Message}", e);
        }
        if (token.Length == 0 || token.IndexOfAny(['\r', '\n']) >= 0)
        {
            throw new KilnException($"TokenFile in [{Section}] must hold the token, on one line.");
        }
        return token;
    }

    private Uri ReadUrl(string key, string example)
    {
        string text = Require(key, example).TrimEnd('/') + "/";
        if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
            || url.Scheme is not ("http" or "https"))
        {
            throw Wrong(key, "an http:// or https:// URL", example);
        }
        return url;
    }

    private string Text(string key) => valueOf(key)?.Trim() ?? "";

    private string Require(string key, string example)
    {
        string text = Text(key);
        if (text.Length == 0)
        {
            throw new KilnException($"Add a line such as this to [{Section}]: {key} = {example}");
        }
        return text;
    }

    private static KilnException Wrong(string key, string kind, string example) =>
        new($"{key} in [{Section}] is not {kind}. Write it like this: {key} = {example}");
}
