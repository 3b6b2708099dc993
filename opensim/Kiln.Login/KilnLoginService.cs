using System;
using System.Net;
using System.Threading;
using System.Threading.Tasks;
using Kiln.Client;
using log4net;
using Nini.Config;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Services.Interfaces;
using OpenSim.Services.LLLoginService;

namespace Kiln.Login;

/// <summary>
/// The stock login service, which also tells viewers where the bakes are, and starts the bake.
/// Login() is not virtual, but is only called through the interface, which is named again here.
/// </summary>
public sealed class KilnLoginService : LLLoginService, ILoginService
{
    private static readonly ILog Log = LogManager.GetLogger(typeof(KilnLoginService));
    private static readonly TimeSpan CheckPatience = TimeSpan.FromSeconds(1);

    private readonly KilnApi? _kiln;
    private readonly KilnMonitor? _monitor;
    private readonly Uri? _publicUrl;

    /// <summary>For Robust.</summary>
    public KilnLoginService(IConfigSource config)
        : this(config, null, null)
    {
        KilnMonitor? monitor = _monitor;
        if (monitor is null)
        {
            return;
        }
        monitor.Changed += () => LogVerdict(monitor);
        monitor.Start();
        MainConsole.Instance?.Commands.AddCommand(
            "Kiln", false, "kiln status", "kiln status", "Show whether Kiln is ready.",
            (_, _) => MainConsole.Instance.Output("{0}", monitor.Verdict));
    }

    /// <summary>For a standalone, where the region add-in has the console, and polls.</summary>
    public KilnLoginService(
        IConfigSource config, ISimulationService? simulation, ILibraryService? library)
        : base(config, simulation, library)
    {
        try
        {
            var settings = new Settings(key => config.Configs[Settings.Section]?.GetString(key));
            Uri apiUrl = settings.ReadApiUrl();
            _publicUrl = settings.ReadPublicUrl();
            _kiln = new KilnApi(apiUrl, settings.ReadToken());
            _monitor = KilnMonitor.Of(_kiln);
        }
        catch (KilnException e)
        {
            Log.Error($"[KILN]: The add-on is off. Logins are the stock ones. {e.Message}");
        }
    }

    LoginResponse ILoginService.Login(
        string firstName, string lastName, string passwd, string startLocation, UUID scopeID,
        string clientVersion, string channel, string mac, string id0, IPEndPoint clientIP)
    {
        Task check = _monitor?.CheckAsync() ?? Task.CompletedTask;
        LoginResponse stock = Login(
            firstName, lastName, passwd, startLocation, scopeID,
            clientVersion, channel, mac, id0, clientIP);
        if (stock is not LLLoginResponse success)
        {
            return stock;
        }

        // A viewer whose bake service is unreachable shows no bakes. Without one, it asks regions.
        check.Wait(CheckPatience);
        if (_monitor is not { IsReady: true } || _kiln is null || _publicUrl is null)
        {
            return stock;
        }
        Task.Run(() => BakeAheadAsync(_kiln, success.AgentID));
        return new KilnLoginResponse(stock, _publicUrl);
    }

    private static async Task BakeAheadAsync(KilnApi kiln, UUID agent)
    {
        try
        {
            await kiln.RefreshAsync(agent.Guid, null, CancellationToken.None).ConfigureAwait(false);
        }
        catch (KilnException e)
        {
            Log.Warn($"[KILN]: The bake for {agent} is left to its region: {e.Message}");
        }
    }

    private static void LogVerdict(KilnMonitor monitor)
    {
        Action<object> write = monitor.IsReady ? Log.Info : Log.Warn;
        write($"[KILN]: {monitor.Verdict}");
    }
}
