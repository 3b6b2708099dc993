using System;
using System.Linq;
using Kiln.Client;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Region.Framework.Scenes;
using OpenSim.Services.Interfaces;

namespace Kiln.Region;

/// <summary>The "kiln" commands on the simulator's console.</summary>
/// <param name="publicUrl">Null unless this process also has the logins.</param>
internal sealed class ConsoleCommands(Residents residents, PublicUrlMonitor? publicUrl)
{
    private const string Status = "kiln status";
    private const string Rebake = "kiln rebake";
    private const string Off = "kiln off";
    private const string On = "kiln on";
    private const string Agents = " <first name> <last name> | <agent id> | all";
    private const string Subjects = " region <name> | account <first name> <last name>";

    public static void AddWhileOff(string reason) =>
        Add(Status, "", "Show why the Kiln add-on is off.", _ => Say(reason));

    public void Add()
    {
        Add(Status, "", "Show whether Kiln is ready, and whom it dresses here.", _ => ShowStatus());
        Add(Rebake, Agents, "Have Kiln read outfits and bake them again.", RebakeAgents);
        Add(Off, Subjects, "Have a region or an account do without Kiln, from now on.", OptOut);
        Add(On, Subjects, "Undo \"kiln off\", from each agent's next login or teleport.", OptIn);
    }

    private static void Add(string command, string arguments, string help, Action<string[]> run)
    {
        MainConsole.Instance?.Commands.AddCommand(
            "Kiln", false, command, command + arguments, help, Run);

        void Run(string module, string[] words)
        {
            try
            {
                run([.. words.Skip(2)]);
            }
            catch (KilnException e)
            {
                Say(e.Message);
            }
        }
    }

    private void ShowStatus()
    {
        Resident[] all = residents.All;
        Say(residents.Monitor.Verdict);
        if (publicUrl is not null && residents.Monitor.IsReady)
        {
            Say(publicUrl.Verdict);
        }
        foreach (string entry in residents.OptOuts.Entries)
        {
            Say($"Kiln is off for the {entry}.");
        }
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

    private void RebakeAgents(string[] words)
    {
        string who = string.Join(" ", words);
        if (who.Length == 0)
        {
            throw new KilnException($"Usage: {Rebake}{Agents}");
        }
        if (who.Equals("all", StringComparison.OrdinalIgnoreCase))
        {
            Say($"Rebaking all {residents.All.Length} agents here, ten in a second.");
            _ = residents.RebakeAllAsync();
            return;
        }
        Resident resident = residents.All.FirstOrDefault(one => IsCalled(one, who))
            ?? throw new KilnException(
                $"Kiln dresses no agent {who} here. \"{Status}\" lists those that it does.");
        Say($"Rebaking {resident.Presence.Name}.");
        resident.Updater.UpdateAsync(outfit => outfit.Asked(mustAnnounce: true)).ContinueWith(
            _ => Log.Info($"{resident.Presence.Name} {Describe(resident)}"));
    }

    private void OptOut(string[] words)
    {
        (string kind, string name, _) = FindSubject(Off, words);
        residents.OptOuts.Add(kind, name);
        residents.ApplyOptOuts();
        Say($"Kiln is off for the {kind} {name}. That is kept in {residents.OptOuts.Path}.");
    }

    private void OptIn(string[] words)
    {
        (string kind, string name, UUID id) = FindSubject(On, words);
        residents.OptOuts.Remove(kind, name);
        residents.OptOuts.Remove(kind, id.ToString());
        Say($"Kiln is on for the {kind} {name}, from each agent's next login or teleport.");
    }

    private static (string Kind, string Name, UUID Id) FindSubject(string command, string[] words)
    {
        string kind = words.FirstOrDefault()?.ToLowerInvariant() ?? "";
        string name = string.Join(" ", words.Skip(1));
        if (kind == OptOuts.Region && name.Length > 0)
        {
            return SceneManager.Instance.TryGetScene(name, out Scene scene)
                ? (kind, scene.Name, scene.RegionInfo.RegionID)
                : throw new KilnException($"This simulator has no region {name}.");
        }
        if (kind == OptOuts.Account && name.Split(' ') is { Length: 2 } names)
        {
            Scene any = SceneManager.Instance.CurrentOrFirstScene;
            UserAccount account =
                any.UserAccountService.GetUserAccount(any.RegionInfo.ScopeID, names[0], names[1])
                ?? throw new KilnException($"The grid has no account {name}.");
            return (kind, account.Name, account.PrincipalID);
        }
        throw new KilnException($"Usage: {command}{Subjects}");
    }

    private static bool IsCalled(Resident resident, string who) =>
        who.Equals(resident.Presence.Name, StringComparison.OrdinalIgnoreCase)
        || who.Equals(resident.Presence.UUID.ToString(), StringComparison.OrdinalIgnoreCase);

    private static void Say(string line) => MainConsole.Instance.Output("{0}", Log.Plain(line));
}
