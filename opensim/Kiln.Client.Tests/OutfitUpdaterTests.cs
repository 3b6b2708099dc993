using System.Collections.Concurrent;

namespace Kiln.Client.Tests;

public sealed class OutfitUpdaterTests : IDisposable, IWearer
{
    private static readonly Schedule Brisk = new([0.05], [0.05, 0.05]);

    private readonly Grid _grid = new();
    private readonly Kilnd _kilnd;
    private readonly KilnApi _api;
    private readonly OutfitUpdater _updater;
    private readonly ConcurrentDictionary<Guid, byte[]> _cache = new();
    private readonly ConcurrentQueue<(int? Label, Guid Shirt)> _announced = new();
    private readonly ConcurrentQueue<Exception> _reports = new();
    private readonly ConcurrentQueue<float> _heights = new();
    private Appearance? _worn;
    private Action? _whenWorn;
    private int _downloads;
    private int _saves;

    public OutfitUpdaterTests()
    {
        _kilnd = new Kilnd("--grid-url", _grid.Url).Start();
        _api = new KilnApi(_kilnd.Url, null);
        _updater = new OutfitUpdater(_api, Guid.NewGuid(), this, Brisk);
    }

    [Fact]
    public async Task AnArrivalGetsItsBakesOnceAndNoLabel()
    {
        Appearance appearance = (await _updater.UpdateAsync())!;
        await _updater.UpdateAsync();

        Guid[] ids = [.. appearance.Bakes.Where(bake => bake.HasFile).Select(bake => bake.Id)];
        Assert.Equal(5, _downloads);
        Assert.Equal(ids.Order(), _cache.Keys.Order());
        Assert.All(_cache.Values, file => Assert.Equal([0xff, 0x4f], file[..2]));
        Assert.Equal([null, null], _announced.Select(message => message.Label));
    }

    [Fact]
    public async Task PostsDuringABakeShareTheNextAndOnlyThatGetsTheirLabel()
    {
        Guid first = PutOnShirt();
        TaskCompletionSource gate = _grid.Hold();
        Task slow = _updater.UpdateAsync(3);
        await Rig.Until(() => _grid.Readings == 1);

        Guid last = PutOnShirt();
        int[] versions = [4, 5, 8, 6, 7];
        Task[] posts = [.. versions.Select(version => _updater.UpdateAsync(version))];
        gate.SetResult();
        await Task.WhenAll([slow, .. posts]);

        Assert.Equal([(3, first), (8, last)], _announced);
    }

    [Fact]
    public async Task AChangeOutlastsKilndBeingKilledInTheMiddle()
    {
        await _updater.UpdateAsync(1);
        Guid shirt = PutOnShirt();
        TaskCompletionSource gate = _grid.Hold();
        Task<Appearance?> post = _updater.UpdateAsync(2);
        await Rig.Until(() => _grid.Readings == 2);
        _kilnd.Kill();

        Assert.Null(await post);
        Assert.Null(await _updater.UpdateAsync());
        Assert.Equal(1, _updater.WearerVersion);
        Assert.Contains("cannot be reached", _updater.Fault);

        gate.SetResult();
        _kilnd.Start();
        await Rig.Until(() => _updater.Fault is null);
        Assert.Equal((2, shirt), _announced.Last());
        Assert.Single(_reports);
    }

    [Fact]
    public async Task AGapIsMendedWithoutAnyoneAsking()
    {
        Guid late = _grid.Wear(Grid.Shirt);
        _whenWorn = () => _grid.StoreShirt(late);
        Appearance plain = (await _updater.UpdateAsync(1))!;
        await Rig.Until(() => _announced.Count == 2);

        Assert.True(plain.IsProvisional);
        Assert.False(_worn!.IsProvisional);
        Assert.False(plain.IsShownBy(_worn.Textures));
        Assert.Equal((1, late), _announced.Last());
    }

    [Fact]
    public async Task AnAgentThatHasLeftIsNotDressed()
    {
        TaskCompletionSource gate = _grid.Hold();
        Task<Appearance?> underWay = _updater.UpdateAsync(1);
        await Rig.Until(() => _grid.Readings == 1);
        Task<Appearance?> next = _updater.UpdateAsync(2);
        _updater.Dispose();
        gate.SetResult();

        Assert.Equal([null, null], await Task.WhenAll(underWay, next));
        Assert.Null(await _updater.UpdateAsync(3));
        Assert.Empty(_announced);
        Assert.Empty(_reports);
    }

    [Fact]
    public async Task AttachmentsCorrectTheHeightAfterwardsAndHoldUpNoRefresh()
    {
        TaskCompletionSource gate = _grid.AttachSlowly(Meshes.WithJoint("mKneeLeft", -1.5));
        Appearance appearance = (await _updater.UpdateAsync(1))!;
        Assert.NotNull(await _updater.UpdateAsync(2));
        Assert.Empty(_heights);

        gate.SetResult();
        await Rig.Until(() => _saves == 3);
        Assert.InRange(Assert.Single(_heights) - appearance.Height, 0.8, 1.3);
    }

    [Fact]
    public async Task ANewShirtLeavesTheBodyAsItWasAndANewAttachmentDoesNot()
    {
        Appearance bare = (await _updater.UpdateAsync(1))!;
        _grid.AttachSlowly(Meshes.WithJoint("mKneeLeft", -1.5)).SetResult();
        Appearance attached = (await _updater.UpdateAsync(2))!;
        PutOnShirt();
        Appearance changed = (await _updater.UpdateAsync(3))!;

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

    void IWearer.Announce()
    {
        Guid shirt = _worn!.Worn.Single(item => item.Type == Grid.Shirt).AssetId;
        _announced.Enqueue((_updater.WearerVersion, shirt));
    }

    void IWearer.Save() => Interlocked.Increment(ref _saves);

    void IWearer.SetHeight(float metres) => _heights.Enqueue(metres);

    void IWearer.Report(Exception failure) => _reports.Enqueue(failure);

    private Guid PutOnShirt()
    {
        Guid id = _grid.Wear(Grid.Shirt);
        _grid.StoreShirt(id);
        return id;
    }
}
