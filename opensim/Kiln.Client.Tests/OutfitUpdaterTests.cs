using System.Collections.Concurrent;

namespace Kiln.Client.Tests;

public sealed class OutfitUpdaterTests : IDisposable, IWearer
{
    private static readonly Schedule Brisk = new()
    {
        Pace = 0,
        Silence = 0,
        Belief = 0,
        Retries = [0.05],
        Mendings = [0.05, 0.05],
    };

    private readonly Grid _grid = new();
    private readonly Kilnd _kilnd;
    private readonly KilnApi _api;
    private readonly OutfitUpdater _updater;
    private readonly ConcurrentDictionary<Guid, byte[]> _cache = new();
    private readonly Task _run;
    private readonly ConcurrentQueue<Guid> _announced = new();
    private readonly ConcurrentQueue<(int Label, Guid Shirt)> _told = new();
    private readonly ConcurrentQueue<Exception> _reports = new();
    private readonly ConcurrentQueue<float> _heights = new();
    private Appearance? _worn;
    private Action? _whenWorn;
    private int _downloads;
    private int _saves;
    private volatile bool _isGone;

    public OutfitUpdaterTests()
    {
        _kilnd = new Kilnd("--grid-url", _grid.Url).Start();
        _api = new KilnApi(_kilnd.Url, null);
        var none = new Guid[45];
        var arrival = new Arrival(Origin.Login, default, Wearing.Unknown, none, none, []);
        _updater = new OutfitUpdater(_api, Guid.NewGuid(), this, arrival, Brisk);
        _run = _updater.Start();
    }

    bool IWearer.IsGone => _isGone;

    bool IWearer.IsInTransit => false;

    private Guid Shirt =>
        _worn!.Worn.SingleOrDefault(item => item.Type == Grid.Shirt)?.AssetId ?? default;

    [Fact]
    public async Task AnArrivalGetsItsBakesOnceAndNoLabel()
    {
        Appearance appearance = (await PostAsync(null))!;
        await PostAsync(null);

        Guid[] ids = [.. appearance.Bakes.Where(bake => bake.HasFile).Select(bake => bake.Id)];
        Assert.Equal(5, _downloads);
        Assert.Equal(ids.Order(), _cache.Keys.Order());
        Assert.All(_cache.Values, file => Assert.Equal([0xff, 0x4f], file[..2]));
        Assert.Single(_announced);
        Assert.Empty(_told);
    }

    [Fact]
    public async Task PostsDuringABakeShareTheNextAndOnlyThatGetsTheirLabel()
    {
        Guid first = PutOnShirt();
        TaskCompletionSource gate = _grid.Hold();
        Task slow = PostAsync(3);
        await Rig.Until(() => _grid.Readings == 1);

        Guid last = PutOnShirt();
        int?[] versions = [4, 5, 8, 6, 7];
        Task[] posts = [.. versions.Select(PostAsync)];
        gate.SetResult();
        await Task.WhenAll([slow, .. posts]);

        Assert.Equal([first, last], _announced);
        Assert.Equal([(8, last)], _told);
    }

    [Fact]
    public async Task AChangeOutlastsKilndBeingKilledInTheMiddle()
    {
        await PostAsync(1);
        Guid shirt = PutOnShirt();
        TaskCompletionSource gate = _grid.Hold();
        Task<Appearance?> post = PostAsync(2);
        await Rig.Until(() => _grid.Readings == 2);
        _kilnd.Kill();

        Assert.Null(await post);
        Assert.Null(await PostAsync(null));
        Assert.Equal(1, _told.Last().Label);
        Assert.Contains("cannot be reached", _updater.Fault);

        gate.SetResult();
        _kilnd.Start();
        await Rig.Until(() => _told.Count == 2);
        Assert.Equal((2, shirt), _told.Last());
        Assert.Null(_updater.Fault);
        Assert.Single(_reports);
    }

    [Fact]
    public async Task AGapIsMendedForEverybodyWithoutAnyoneAsking()
    {
        Guid late = _grid.Wear(Grid.Shirt);
        Appearance? plain = null;
        _whenWorn = () =>
        {
            plain ??= _worn;
            _grid.StoreShirt(late);
        };
        await PostAsync(1);
        await Rig.Until(() => _told.Count == 2);

        Assert.True(plain!.IsProvisional);
        Assert.False(_worn!.IsProvisional);
        Assert.False(plain.IsShownBy(_worn.Textures));
        Assert.Equal((2, late), _told.Last());
        Assert.Equal(2, _announced.Count);
    }

    [Fact]
    public async Task KilndLeavesOutWhatTheClientHasTakenOff()
    {
        Appearance dressed = (await PostAsync(1))!;
        Wearing asViewer = dressed.Folder.With(Wearing.TypeCount - 1, []);
        _updater.Tell(outfit => outfit.Reported(asViewer.With(Grid.Shirt, [])));
        await Rig.Until(() => _told.Count == 2);
        Assert.Equal((2, Guid.Empty), _told.Last());
    }

    [Fact]
    public async Task AnAgentThatHasLeftIsNotDressed()
    {
        TaskCompletionSource gate = _grid.Hold();
        Task<Appearance?> underWay = PostAsync(1);
        await Rig.Until(() => _grid.Readings == 1);
        Task<Appearance?> next = PostAsync(2);
        _updater.Dispose();
        gate.SetResult();

        Assert.Equal([null, null], await Task.WhenAll(underWay, next));
        Assert.Null(await PostAsync(3));
        Assert.Empty(_announced);
        Assert.Empty(_reports);
    }

    [Fact]
    public async Task RetriesEndWithTheAgentThoughNobodySaysSo()
    {
        _kilnd.Kill();
        Assert.Null(await PostAsync(1));
        _isGone = true;
        await Rig.Until(() => _run.IsCompleted);
        Assert.Null(await _updater.RecountAsync());
    }

    [Fact]
    public async Task AttachmentsCorrectTheHeightAfterwardsAndHoldUpNoRefresh()
    {
        TaskCompletionSource gate = _grid.AttachSlowly(Meshes.WithJoint("mKneeLeft", -1.5));
        Appearance appearance = (await PostAsync(1))!;
        await Rig.Until(() => _saves == 1);
        Assert.NotNull(await PostAsync(2));
        await Rig.Until(() => _saves == 2);
        Assert.Empty(_heights);

        gate.SetResult();
        await Rig.Until(() => _saves == 3);
        Assert.InRange(Assert.Single(_heights) - appearance.Height, 0.8, 1.3);
    }

    [Fact]
    public async Task ANewShirtLeavesTheBodyAsItWasAndANewAttachmentDoesNot()
    {
        Appearance bare = (await PostAsync(1))!;
        _grid.AttachSlowly(Meshes.WithJoint("mKneeLeft", -1.5)).SetResult();
        Appearance attached = (await PostAsync(2))!;
        PutOnShirt();
        Appearance changed = (await PostAsync(3))!;

        Assert.False(attached.HasSameBodyAs(bare));
        Assert.True(changed.HasSameBodyAs(attached));
    }

    public void Dispose()
    {
        _updater.Dispose();
        _api.Dispose();
        _kilnd.Dispose();
        _grid.Dispose();
    }

    bool IWearer.HasBake(Guid id) => _cache.ContainsKey(id);

    bool IWearer.IsSeenIn(Appearance appearance) => true;

    void IWearer.Wear(Appearance appearance, IReadOnlyDictionary<Guid, byte[]> files)
    {
        _worn = appearance;
        _downloads += files.Count;
        foreach ((Guid id, byte[] file) in files)
        {
            _cache[id] = file;
        }
        _whenWorn?.Invoke();
    }

    void IWearer.Announce() => _announced.Enqueue(Shirt);

    void IWearer.TellWearer(int label) => _told.Enqueue((label, Shirt));

    void IWearer.Record(Appearance appearance) => Assert.Same(_worn, appearance);

    void IWearer.Recount(Guid folder, int version) =>
        Assert.Fail("Nobody has asked for a recount.");

    void IWearer.Remind() => Assert.Fail("Only a client that has reported is reminded.");

    void IWearer.HandOver() => Assert.Fail("A login is never handed over.");

    void IWearer.Leave(TravelNote note)
    {
    }

    void IWearer.Save() => Interlocked.Increment(ref _saves);

    void IWearer.SetHeight(float metres) => _heights.Enqueue(metres);

    void IWearer.Report(Exception failure) => _reports.Enqueue(failure);

    private Task<Appearance?> PostAsync(int? version) =>
        _updater.UpdateAsync(outfit => outfit.Posted(version));

    private Guid PutOnShirt()
    {
        Guid id = _grid.Wear(Grid.Shirt);
        _grid.StoreShirt(id);
        return id;
    }
}
