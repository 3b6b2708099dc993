using Kiln.Client.Tests.Model;

namespace Kiln.Client.Tests;

/// <summary>
/// Random orders of changes, posts, reports, travel and outages, each from a seed.
/// </summary>
public sealed class FollowerStoryTests
{
    private const int Stories = 2000;
    private const int Chapters = 6;

    private static readonly int[] Garments = [Story.Shirt, Story.Pants, Story.Skirt];
    private static readonly int[] Types = [0, 1, .. Garments];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EverybodyAgreesWithinFiveSecondsOfTheLastChange(bool isBot)
    {
        for (int seed = 0; seed < Stories; seed++)
        {
            var story = new Story(seed, isBot);
            if (Record.Exception(() => Play(story)) is Exception failure)
            {
                string log = string.Join("\n", story.Time.Log.TakeLast(80));
                Assert.Fail($"With the seed {seed}: {failure}\n{log}");
            }
        }
    }

    private static void Play(Story story)
    {
        story.CheckAgreement();
        for (int chapter = 0; chapter < Chapters; chapter++)
        {
            bool travels = story.Time.Chance(0.3);
            if (story.Client is Viewer viewer)
            {
                // A load that outlasts both a teleport and the wait after it cannot be known of.
                viewer.SlowestLoad = travels ? 1 : story.Time.OneOf([0.2, 1, 8]);
            }
            int announced = story.Region.Announced.Count;
            do
            {
                Act(story, travels);
                story.Time.Pass(story.Time.Between(0, story.Time.OneOf([0.3, 2, 6])));
            }
            while (story.Time.Chance(0.75));

            story.Finish();
            if (story.Region.IsKilnDown)
            {
                story.Region.SetOutage(false);
            }
            story.CheckAgreement();
            CheckQuiet(story, announced);
            CheckRecord(story);
        }
    }

    private static void Act(Story story, bool travels)
    {
        double choice = story.Time.Between(0, 1);
        if (choice < 0.08)
        {
            story.Region.SetOutage(!story.Region.IsKilnDown);
        }
        else if (choice < 0.3 && travels)
        {
            Travel(story);
        }
        else if (choice < 0.45 && story.Client is Viewer viewer)
        {
            Misbehave(story, viewer);
        }
        else
        {
            Change(story);
        }
    }

    private static void Change(Story story)
    {
        Timeline time = story.Time;
        if (story.Client is Viewer { IsBusy: true })
        {
            return;
        }
        if (story.Client is Bot bot)
        {
            bot.KeepsFolder = time.Chance(0.5);
        }
        int garment = time.OneOf(Garments);
        double choice = time.Between(0, 1);
        if (choice < 0.2 && story.Layers(garment).Length > 0)
        {
            story.Client.Change([time.OneOf(story.Layers(garment))], []);
        }
        else if (choice < 0.4 && story.Client is Viewer && story.Layers(garment).Length < 5)
        {
            story.Client.Change([], [story.NewItem(garment)]);
        }
        else if (choice < 0.6)
        {
            story.Client.Change(
                [.. Types.SelectMany(story.Layers)], [.. Types.Select(story.NewItem)]);
        }
        else
        {
            story.Replace(time.OneOf(Types));
        }
    }

    private static void Misbehave(Story story, Viewer viewer)
    {
        story.Time.OneOf<Action>(
        [
            () => viewer.IsCountFrozen = !viewer.IsCountFrozen,
            () => viewer.Count += story.Time.OneOf([-3, 1, 10]),
            () => viewer.Lateness = story.Time.OneOf([0, 0.3, 1]),
            () => story.Region.Tell(follower => follower.Posted(viewer.Posts.Last())),
            viewer.Rebake,
        ])();
    }

    private static void Travel(Story story)
    {
        if (story.Time.Chance(0.6))
        {
            story.Region.Arrive(Origin.ThisGrid);
            return;
        }
        bool goesAbroad = story.Time.Chance(0.5);
        story.Finish();
        story.Time.Pass(2);
        story.Region.LeaveKiln(goesAbroad);
        story.Client.BakeForItself();
        while (story.Time.Chance(0.5))
        {
            Change(story);
            story.Finish();
        }
        story.Time.Pass(2);
        story.Region.Arrive(goesAbroad ? Origin.Abroad : Origin.ThisGrid);
    }

    private static void CheckQuiet(Story story, int since)
    {
        Guid[] announced = [.. story.Region.Announced.Skip(since - 1)];
        Assert.All(
            announced.Zip(announced.Skip(1)), pair => Assert.NotEqual(pair.First, pair.Second));

        List<double> times = story.Region.RefreshTimes;
        Assert.All(times.Zip(times.Skip(1)), pair => Assert.True(pair.Second - pair.First > 0.999));
        story.Time.Pass(10);
        int refreshes = times.Count;
        story.Time.Pass(story.Time.OneOf([0, 100]));
        Assert.Equal(refreshes, times.Count);
    }

    private static void CheckRecord(Story story)
    {
        var worn = new Wearing(story.Client.Worn.Select(item => (item.Type, item.Id)));
        Assert.True(story.Region.Wearables.Fits(worn), "the avatar record has another outfit");
    }
}
