using System;
using System.IO;
using System.Net;
using System.Text;
using System.Xml.Serialization;
using Kiln.Client;
using Nini.Config;
using OpenMetaverse;
using OpenSim.Framework;
using OpenSim.Framework.Servers;
using OpenSim.Framework.Servers.HttpServer;
using OpenSim.Framework.ServiceAuth;
using OpenSim.Region.Framework.Scenes;
using OpenSim.Server.Base;
using OpenSim.Server.Handlers.Asset;
using OpenSim.Server.Handlers.Avatar;
using OpenSim.Server.Handlers.Inventory;
using OpenSim.Server.Handlers.UserAccounts;
using OpenSim.Services.Interfaces;

namespace Kiln.Region;

/// <summary>
/// A standalone has no Robust for kilnd to read. This offers as much of the same four services as
/// kilnd needs, and only on loopback, since whoever reaches them can read any resident's inventory.
/// </summary>
internal sealed class StandaloneServices
{
    private const string InventorySection = "InventoryService";

    private readonly IConfigSource _config;
    private readonly uint _port;
    private readonly ServiceRules _rules;

    public StandaloneServices(IConfigSource config, Kiln.Client.Settings settings)
    {
        _config = config;
        _port = settings.ReadServicePort();
        _rules = new ServiceRules(settings.ReadServiceHosts());

        // The server that is there already would be used, and it listens on every address.
        if (MainServer.ContainsHttpServer(_port))
        {
            throw new KilnException(
                $"OpenSim uses port {_port} itself. Give Kiln another in [{Section}], "
                + "such as: ServicePort = 8003");
        }
    }

    private static string Section => Kiln.Client.Settings.Section;

    public static bool AreNeeded(IConfigSource config) =>
        config.Configs["Modules"].GetString("AvatarServices") == "LocalAvatarServicesConnector";

    /// <summary>If this fails, kilnd finds no grid, and says that it is not ready.</summary>
    public void Open(Scene scene)
    {
        try
        {
            IInventoryService inventory = LoadInventory();
            IServiceAuth password = ServiceAuth.Create(_config, Section);
            IHttpServer server = MainServer.GetHttpServer(_port, IPAddress.Loopback);
            Offer(new AssetServerGetHandler(scene.AssetService, password, ""), (_, _) => null);
            Offer(new AssetServerPostHandler(scene.AssetService, password), CheckAsset);
            Offer(new XInventoryConnectorPostHandler(inventory, password), CheckForm);
            Offer(new AvatarServerPostHandler(scene.AvatarService, password), CheckForm);
            var accounts = new UserAccountServerPostHandler(scene.UserAccountService, null, password);
            Offer(new NamesOnly(accounts), CheckAccounts);
            Log.Info($"kilnd can read this standalone with: grid_url = http://127.0.0.1:{_port}");

            void Offer(BaseStreamHandler service, Func<string[], byte[], string?> check) =>
                server.AddStreamHandler(new Guard(service, _rules, check));
        }
        catch (Exception e)
        {
            Log.Error($"The ServicePort {_port} could not be opened: {e.Message}");
        }
    }

    // Bodies are read here just as the services read them, so that the two cannot disagree.
    private static string? Field(byte[] body, string name)
    {
        using var reader = new StreamReader(new MemoryStream(body));
        var fields = ServerUtils.ParseQueryString(reader.ReadToEnd().Trim());
        fields.TryGetValue(name, out object? value);
        return value as string;
    }

    private static string? CheckForm(string[] path, byte[] body) =>
        ServiceRules.CheckMethod(Field(body, "METHOD"));

    private static string? CheckAccounts(string[] path, byte[] body) =>
        ServiceRules.CheckAccounts(Field(body, "METHOD"), Field(body, "query"));

    // A post to an asset's own path would replace its content.
    private static string? CheckAsset(string[] path, byte[] body)
    {
        AssetBase? asset = path.Length == 0 ? ReadAsset(body) : null;
        bool isTexture =
            asset?.Type == (sbyte)AssetType.Texture && asset.ID == asset.FullID.ToString();
        return ServiceRules.CheckAsset(asset?.FullID.Guid ?? Guid.Empty, isTexture);
    }

    private static AssetBase? ReadAsset(byte[] body)
    {
        try
        {
            var reader = new XmlSerializer(typeof(AssetBase));
            return reader.Deserialize(new MemoryStream(body)) as AssetBase;
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    // On the hypergrid, the scene's own inventory service caches folders, with their versions.
    private IInventoryService LoadInventory()
    {
        IConfig section = _config.Configs[InventorySection];
        string plugin = section.GetString("LocalServiceModule")
            ?? section.GetString("LocalGridInventoryService");
        return ServerUtils.LoadPlugin<IInventoryService>(plugin, [_config, InventorySection])
            ?? throw new KilnException($"the inventory service {plugin} did not load");
    }

    /// <summary>The account service, without the residents' e-mail addresses.</summary>
    private sealed class NamesOnly(BaseStreamHandler service)
        : BaseStreamHandler(service.HttpMethod, service.Path)
    {
        protected override byte[] ProcessRequest(
            string path, Stream request, IOSHttpRequest call, IOSHttpResponse reply)
        {
            string whole = Encoding.UTF8.GetString(service.Handle(path, request, call, reply) ?? []);
            return Encoding.UTF8.GetBytes(ServiceRules.WithoutAddresses(whole));
        }
    }

    /// <summary>One of OpenSim's handlers, behind the rules.</summary>
    /// <param name="check">
    /// Takes the parts of the path after the handler's own, and the body.
    /// </param>
    private sealed class Guard(
        BaseStreamHandler service, ServiceRules rules, Func<string[], byte[], string?> check)
        : BaseStreamHandler(service.HttpMethod, service.Path)
    {
        private string? _lastRefusal;

        protected override byte[] ProcessRequest(
            string path, Stream request, IOSHttpRequest call, IOSHttpResponse reply)
        {
            using var body = new MemoryStream();
            request.CopyTo(body);
            body.Position = 0;
            string? refusal = rules.CheckCaller(call.Url, name => call.Headers[name])
                ?? check(SplitParams(path), body.ToArray());
            if (refusal is null)
            {
                return service.Handle(path, body, call, reply);
            }
            if (refusal != _lastRefusal)
            {
                _lastRefusal = refusal;
                Log.Warn($"The ServicePort has refused a request: {refusal}");
            }
            reply.StatusCode = (int)HttpStatusCode.Forbidden;
            reply.ContentType = "text/plain";
            return Encoding.UTF8.GetBytes(refusal);
        }
    }
}
