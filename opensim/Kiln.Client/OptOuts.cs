using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;

namespace Kiln.Client;

/// <summary>
/// The regions and accounts that are to do without Kiln. They are kept in a text file, with lines
/// such as "region Sandbox" and "account Ann Lee", which may be changed at any time.
/// </summary>
public sealed class OptOuts(string path)
{
    public const string Region = "region";
    public const string Account = "account";

    private readonly object _lock = new();
    private string[] _lines = [];
    private volatile HashSet<string> _entries = [];

    public string Path => path;

    /// <summary>Each as its line has it, but for spacing.</summary>
    public IEnumerable<string> Entries => _entries.OrderBy(entry => entry);

    /// <summary>The lines that mean nothing, with their numbers.</summary>
    public IReadOnlyList<string> Complaints { get; private set; } = [];

    /// <summary>A region or an account is listed by its name or by its id.</summary>
    public bool Has(string kind, string name, Guid id) =>
        _entries.Contains(Tidy($"{kind} {name}")) || _entries.Contains($"{kind} {id}");

    /// <summary>
    /// Returns whether the file has changed. If it cannot be read, what it said stands.
    /// </summary>
    public bool Reload()
    {
        lock (_lock)
        {
            string[] lines = Guard(() => File.Exists(path) ? File.ReadAllLines(path) : []);
            if (lines.SequenceEqual(_lines))
            {
                return false;
            }
            _lines = lines;
            string[] entries = [.. lines.Select(EntryOf)];
            _entries = new(entries.Where(IsEntry), StringComparer.OrdinalIgnoreCase);
            Complaints =
            [
                .. entries.Select((entry, index) => (entry, index))
                    .Where(line => line.entry.Length > 0 && !IsEntry(line.entry))
                    .Select(line => $"Line {line.index + 1} of {path} is ignored: it must be "
                        + $"\"{Region}\" or \"{Account}\", and then a name or an id."),
            ];
            return true;
        }
    }

    public void Add(string kind, string name) =>
        Rewrite(lines => [.. Without(lines, $"{kind} {name}"), Tidy($"{kind} {name}")]);

    public void Remove(string kind, string name) =>
        Rewrite(lines => [.. Without(lines, $"{kind} {name}")]);

    private static IEnumerable<string> Without(string[] lines, string entry) =>
        lines.Where(line => !EntryOf(line).Equals(Tidy(entry), StringComparison.OrdinalIgnoreCase));

    // A region's name may have a # in it, but no semicolon: OpenSim's settings end a line there.
    private static string EntryOf(string line) =>
        line.TrimStart().StartsWith("#", StringComparison.Ordinal) ? "" : Tidy(line.Split(';')[0]);

    private static string Tidy(string text) => string.Join(
        " ", text.Replace('"', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static bool IsEntry(string entry) =>
        entry.StartsWith(Region + " ", StringComparison.OrdinalIgnoreCase)
        || entry.StartsWith(Account + " ", StringComparison.OrdinalIgnoreCase);

    // The file is replaced whole, since other simulators may be reading it.
    private void Rewrite(Func<string[], string[]> change)
    {
        lock (_lock)
        {
            Reload();
            string draft = $"{path}.{Guid.NewGuid():N}";
            Guard(() =>
            {
                File.WriteAllLines(draft, change(_lines));
                if (File.Exists(path))
                {
                    File.Replace(draft, path, null);
                }
                else
                {
                    File.Move(draft, path);
                }
                return true;
            });
            Reload();
        }
    }

    private T Guard<T>(Func<T> access)
    {
        try
        {
            return access();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new KilnException(
                $"The list of opt-outs, {path}, cannot be used: {e.Message}", e);
        }
    }
}
