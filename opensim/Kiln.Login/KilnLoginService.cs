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
    private readonly PublicUrlMonitor? _publicUrl;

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
            (_, _) => ShowStatus(monitor));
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
            _publicUrl = PublicUrlMonitor.Of(settings);
            _kiln = new KilnApi(apiUrl, settings.ReadToken());
            _monitor = KilnMonitor.Of(_kiln);
            _publicUrl.Follow(_monitor, LogVerdict);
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
        check.ContinueWith(_ => _publicUrl?.LastCheck ?? check, TaskScheduler.Default)
            .Unwrap().Wait(CheckPatience);
        if (_monitor is not { IsReady: true } || _kiln is null || _publicUrl is null)
        {
            return stock;
        }
        Task.Run(() => BakeAheadAsync(_kiln, success.AgentID));
        return _publicUrl.Suits(clientIP?.Address)
            ? new KilnLoginResponse(stock, _publicUrl.Url)
            : stock;
    }

    private static async Task BakeAheadAsync(KilnApi kiln, UUID agent)
    {
        try
        {
            await kiln.RefreshAsync(agent.Guid, Wearing.Unknown, CancellationToken.None)
                .ConfigureAwait(false);
        }
        catch (KilnException e)
        {
            Log.Warn($"[KILN]: The bake for {agent} is left to its region: {e.Message}");
        }
    }

    private void ShowStatus(KilnMonitor monitor)
    {
        MainConsole.Instance.Output("{0}", monitor.Verdict);
        if (monitor.IsReady)
        {
            MainConsole.Instance.Output("{0}", _publicUrl?.Verdict);
        }
    }

    private static void LogVerdict(PublicUrlMonitor monitor)
    {
        Action<object> write = monitor.IsSound ? Log.Info : Log.Warn;
        write($"[KILN]: {monitor.Verdict}");
    }

    private static void LogVerdict(KilnMonitor monitor)
    {
        Action<object> write = monitor.IsReady ? Log.Info : Log.Warn;
        write($"[KILN]: {monitor.Verdict}");
    }
}
