namespace Kiln.Client.Tests.Model;

/// <summary>A resident who has logged in, in four body parts, a shirt and pants.</summary>
internal sealed class Story
{
    public const int Shirt = 4;
    public const int Pants = 5;
    public const int Skirt = 12;

    /// <summary>
    /// After a resident's last change, everybody must agree within this many seconds.
    /// </summary>
    private const double Promise = 5;

    public Story(int seed = 1, bool isBot = false, Action<Story>? beforeLogin = null)
    {
        Time = new Timeline(seed);
        Region = new Simulator(Time);
        Region.Client = Client = isBot ? new Bot(Time, Region) : new Viewer(Time, Region);
        Region.Folder.AddRange(Enumerable.Range(0, Pants + 1).Select(NewItem));
        beforeLogin?.Invoke(this);
        Region.Arrive(Origin.Login);
        Time.Pass(Time.Between(0, 3));
        Client.LogIn();
    }

    public Timeline Time { get; }

    public Simulator Region { get; }

    public Client Client { get; }

    public Viewer Viewer => (Viewer)Client;

    public Item NewItem(int type) => new(type, Time.NewId());

    public Item[] Layers(int type) =>
        [.. (Client is Viewer viewer ? viewer.Links : Client.Worn).Where(
            item => item.Type == type)];

    public Item Replace(int type)
    {
        Item item = NewItem(type);
        Client.Change(Layers(type), [item]);
        return item;
    }

    public void TakeOff(int type) => Client.Change(Layers(type), []);

    /// <summary>Lets the client finish what it is doing.</summary>
    public void Finish()
    {
        while (Time.Now < Client.DoneAt || Client is Viewer { IsBusy: true })
        {
            Time.Pass(0.05);
        }
    }

    /// <summary>
    /// Observers and wearer soon have the same look, and it is that of what is worn.
    /// </summary>
    public void CheckAgreement()
    {
        Finish();
        Time.Pass(Promise);
        Assert.True(Client.IsShownBy(Region.Announced.Last()), "observers have another look");
        Assert.True(Client.Face == Region.Announced.Last(), "the wearer has another look");
        Assert.False(Client is Viewer { IsMisshapen: true }, "the wearer's shape is wrong");
    }
}
