using System;
using Kiln.Client;
using Mono.Addins;
using Nini.Config;
using OpenSim.Region.Framework.Interfaces;
using OpenSim.Region.Framework.Scenes;

namespace Kiln.Region;

/// <summary>Reads the settings, and starts the add-on once for the whole simulator.</summary>
[Extension(Path = "/OpenSim/RegionModules", NodeName = "RegionModule", Id = "KilnModule")]
public sealed class KilnModule : ISharedRegionModule
{
    private KilnApi? _kiln;
    private KilnMonitor? _monitor;
    private Residents? _residents;
    private StandaloneServices? _services;
    private PublicUrlMonitor? _publicUrl;
    private OptOutWatch? _optOuts;
    private bool _started;

    public string Name => "KilnModule";

    public Type? ReplaceableInterface => null;

    public void Initialise(IConfigSource source)
    {
        try
        {
            _residents = Configure(source);
            _optOuts = new OptOutWatch(_residents);
            new ConsoleCommands(_residents, _publicUrl).Add();
        }
        catch (KilnException e)
        {
            string reason = $"The add-on is off. {e.Message}";
            Log.Error(reason);
            ConsoleCommands.AddWhileOff(reason);
        }
    }

    public void PostInitialise()
    {
    }

    public void AddRegion(Scene scene)
    {
        if (_residents is not null)
        {
            scene.RegisterModuleInterface(_residents);
        }
    }

    // Only now has the avatar factory subscribed to its events, and it must hear of them first.
    public void RegionLoaded(Scene scene)
    {
        if (_residents is null)
        {
            return;
        }
        scene.RegisterModuleInterface(new RegionEvents(scene, _residents));
        if (!_started)
        {
            _started = true;
            _services?.Open(scene);
            _monitor?.Start();
        }
    }

    public void RemoveRegion(Scene scene) =>
        scene.RequestModuleInterface<RegionEvents>()?.Dispose();

    public void Close()
    {
        _monitor?.Dispose();
        _optOuts?.Dispose();
        _residents?.Dispose();
        _kiln?.Dispose();
    }

    private Residents Configure(IConfigSource source)
    {
        if (KilnUdpShim.IsStockStackOn(source))
        {
            throw new KilnException(
                $"Add this line to [Modules]: {KilnUdpShim.StockStackKey} = disabled");
        }
        if (!Handshake.FitsThisOpenSim)
        {
            throw new KilnException("It cannot write the handshake of this version of OpenSim.");
        }
        if (string.IsNullOrEmpty(source.Configs["Modules"].GetString("AssetCaching")))
        {
            throw new KilnException(
                "Regions serve bakes from their asset cache. Add this line to [Modules]: "
                + "AssetCaching = FlotsamAssetCache");
        }
        var settings = new Settings(key => source.Configs[Settings.Section]?.GetString(key));
        Uri apiUrl = settings.ReadApiUrl();
        if (StandaloneServices.AreNeeded(source))
        {
            _services = new StandaloneServices(source, settings);
            _publicUrl = HasLoginService(source) ? FindPublicUrl(settings) : null;
        }

        _kiln = new KilnApi(apiUrl, settings.ReadToken());
        KilnMonitor monitor = KilnMonitor.Of(_kiln);
        monitor.Changed += () => LogVerdict(monitor);
        _monitor = monitor;
        var residents = new Residents(_kiln, monitor, new OptOuts(settings.ReadOptOutFile()));
        monitor.Returned += () => _ = residents.RebakeAllAsync();
        return residents;
    }

    // If the setting is wrong, the login service says so. Regions work without it.
    private static PublicUrlMonitor? FindPublicUrl(Settings settings)
    {
        try
        {
            return PublicUrlMonitor.Of(settings);
        }
        catch (KilnException)
        {
            return null;
        }
    }

    private static bool HasLoginService(IConfigSource source)
    {
        const string Service = "Kiln.Login.dll:KilnLoginService";
        if (source.Configs["LoginService"]?.GetString("LocalServiceModule") == Service)
        {
            return true;
        }
        Log.Warn(
            "Logins do not tell viewers where Kiln is, so they fetch every bake from the "
            + "region. Add this line to [LoginService] in a file in bin/config: "
            + $"LocalServiceModule = \"{Service}\"");
        return false;
    }

    private static void LogVerdict(KilnMonitor monitor)
    {
        Action<string> write = monitor.IsReady ? Log.Info : Log.Warn;
        write(monitor.Verdict);
    }
}
