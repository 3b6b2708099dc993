using System;
using System.Linq;
using Kiln.Client;
using OpenSim.Framework;

namespace Kiln.Region;

/// <summary>"kiln status" and "kiln rebake" on the simulator's console.</summary>
internal static class ConsoleCommands
{
    private const string Status = "kiln status";
    private const string Rebake = "kiln rebake";
    private const string RebakeUsage = Rebake + " <first name> <last name> | <agent id>";

    public static void Add(Residents residents)
    {
        Add(Status, Status, "Show whether Kiln is ready, and whom it dresses here.",
            _ => ShowStatus(residents));
        Add(Rebake, RebakeUsage, "Have Kiln read one agent's outfit and bake it again.",
            words => RebakeAgent(residents, string.Join(" ", words.Skip(2))));
    }

    public static void AddWhileOff(string reason) =>
        Add(Status, Status, "Show why the Kiln add-on is off.", _ => Say(reason));

    private static void Add(string command, string usage, string help, Action<string[]> run) =>
        MainConsole.Instance?.Commands.AddCommand(
            "Kiln", false, command, usage, help, (_, words) => run(words));

    private static void ShowStatus(Residents residents)
    {
        Resident[] all = residents.All;
        Say(residents.Monitor.Verdict);
        Say($"Agents in this simulator whom Kiln dresses: {all.Length}");
        foreach (Resident resident in all.OrderBy(resident => resident.Presence.Name))
        {
            Say($"{resident.Presence.Name} in {resident.Presence.Scene.Name} {Describe(resident)}");
            foreach (string warning in resident.Appearance?.Warnings ?? [])
            {
                Say($"    {warning}");
            }
        }
    }

    private static string Describe(Resident resident)
    {
        if (resident.Updater.Fault is string fault)
        {
            return $"is waiting for a bake, because {fault}";
        }
        return resident.Appearance is Appearance worn
            ? $"wears outfit version {worn.CofVersion}, and is {worn.Height:0.00} m tall."
            : "is waiting for the first bake.";
    }

    private static void RebakeAgent(Residents residents, string who)
    {
        if (who.Length == 0)
        {
            Say($"Usage: {RebakeUsage}");
            return;
        }
        Resident? resident = residents.All.FirstOrDefault(one => IsCalled(one, who));
        if (resident is null)
        {
            Say($"Kiln dresses no agent {who} here. \"{Status}\" lists those that it does.");
            return;
        }
        Say($"Rebaking {resident.Presence.Name}.");
        resident.Updater.UpdateAsync().ContinueWith(
            _ => Log.Info($"{resident.Presence.Name} {Describe(resident)}"));
    }

    private static bool IsCalled(Resident resident, string who) =>
        who.Equals(resident.Presence.Name, StringComparison.OrdinalIgnoreCase)
        || who.Equals(resident.Presence.UUID.ToString(), StringComparison.OrdinalIgnoreCase);

    private static void Say(string line) => MainConsole.Instance.Output("{0}", Log.Plain(line));
}
