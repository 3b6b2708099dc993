using Kiln.Client.Tests.Model;

namespace Kiln.Client.Tests;

/// <summary>Each of the follower's rules by itself, in simulated time.</summary>
public sealed class FollowerTests
{
    [Fact]
    public void APlainLoginIsOneRefreshAndOneMessageToEach()
    {
        var story = new Story();
        story.CheckAgreement();
        story.Time.Pass(100);
        Assert.Single(story.Region.RefreshTimes);
        Assert.Single(story.Region.Announced);
        Assert.Equal((1, story.Region.Version), (story.Client.Messages, story.Client.LastLabel));
    }

    [Fact]
    public void ObserversAreToldAtOnceAndTheWearerWhenItHasLoaded()
    {
        Story story = LoggedIn();
        story.Viewer.FastestLoad = story.Viewer.SlowestLoad = 20;
        story.Replace(Story.Shirt);
        story.Time.Pass(1);
        Assert.Equal(Looks.IdOf(story.Region.Folder), story.Region.Announced.Last());

        story.Time.Pass(story.Client.DoneAt - story.Time.Now);
        Assert.Equal(1, story.Client.Messages);
        story.CheckAgreement();
    }

    [Fact]
    public void NobodyIsShownBetweenTakingOffAndPuttingOn()
    {
        Story story = LoggedIn();
        Item shirt = story.Layers(Story.Shirt).Single();
        story.Viewer.Links.Remove(shirt);
        story.Region.Unlink(shirt);
        story.Time.Pass(1.5);
        story.Replace(Story.Shirt);
        story.CheckAgreement();
        Assert.Equal(2, story.Region.Announced.Count);
    }

    [Fact]
    public void APostThatOvertakesItsRemovalCostsNoLabel()
    {
        Story story = LoggedIn();
        story.Viewer.Lateness = 1;
        story.TakeOff(Story.Shirt);
        story.CheckAgreement();
        Assert.Equal((2, story.Viewer.Count), (story.Client.Messages, story.Client.LastLabel));
    }

    [Fact]
    public void AfterAChangeWithoutAPostLaterPostsStillWork()
    {
        Story story = LoggedIn();
        story.Viewer.IsCountFrozen = true;
        story.Replace(Story.Shirt);
        story.CheckAgreement();
        Assert.Single(story.Client.Posts);

        story.Viewer.IsCountFrozen = false;
        story.Replace(Story.Shirt);
        story.CheckAgreement();
        Assert.Equal(story.Viewer.Count, story.Client.Posts.Last());
        Assert.Equal(story.Viewer.Count, story.Client.LastLabel);
    }

    [Theory]
    [InlineData(-5)]
    [InlineData(0)]
    [InlineData(50)]
    public void RebakeMakesTheCountTheLabelAndTheFoldersVersionOne(int drift)
    {
        Story story = LoggedIn();
        story.Viewer.Count += drift;
        story.Replace(Story.Shirt);
        story.CheckAgreement();
        story.Viewer.Rebake();
        story.CheckAgreement();
        Assert.Equal(story.Region.Version, story.Viewer.Count);

        story.TakeOff(Story.Shirt);
        story.CheckAgreement();
        Assert.Equal(story.Region.Version, story.Client.Posts.Last());
        Assert.Equal(story.Region.Version, story.Client.LastLabel);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WhatTheEditorDroppedIsSentAgain(bool isFrozen)
    {
        Story story = LoggedIn();
        (story.Viewer.IsEditing, story.Viewer.IsCountFrozen) = (true, isFrozen);
        Item shirt = story.Replace(Story.Shirt);
        story.Time.Pass(5);
        story.Region.Tell(follower => follower.Saved(shirt.Id));
        story.Time.Pass(60);

        story.Viewer.IsEditing = false;
        story.Viewer.Update();
        story.CheckAgreement();
    }

    [Fact]
    public void AViewerWhoseRemovedLinkHasComeBackBakesForItself()
    {
        Story story = LoggedIn();
        Item shirt = story.Replace(Story.Shirt);
        story.CheckAgreement();
        story.Region.Unlink(shirt);
        story.Viewer.Links.Add(story.NewItem(Story.Skirt));
        story.Viewer.Update();
        story.Time.Pass(10);
        Assert.Null(story.Region.Follower);
    }

    [Fact]
    public void ALinkThatComesBackInABurstIsNotTakenForASlowLoad()
    {
        Story story = LoggedIn();
        Item first = story.Replace(Story.Shirt);
        story.Time.Pass(0.3);
        story.Replace(Story.Shirt);
        story.Viewer.Links.Add(first);
        story.CheckAgreement();
        Assert.Null(story.Region.Follower);
    }

    [Fact]
    public void AGarmentThatOnlyTheViewersFolderHasIsWorn()
    {
        Story story = LoggedIn();
        story.Viewer.Links.Add(story.NewItem(Story.Skirt));
        story.Viewer.Update();
        story.CheckAgreement();
        story.Replace(Story.Shirt);
        story.CheckAgreement();
    }

    [Fact]
    public void AFloodOfPostsIsOneRefreshASecondAndNoNewsForObservers()
    {
        Story story = LoggedIn();
        for (int post = 1; post <= 200; post++)
        {
            story.Region.Tell(follower => follower.Posted(story.Region.Version + post));
            story.Time.Pass(0.05);
        }
        story.CheckAgreement();
        Assert.InRange(story.Region.RefreshTimes.Count, 10, 14);
        Assert.Single(story.Region.Announced);
    }

    [Fact]
    public void AnInventoryThatIsNeverStillIsReadAllTheSame()
    {
        Story story = LoggedIn();
        story.Replace(Story.Shirt);
        for (int change = 0; change < 120; change++)
        {
            story.Region.Tell(follower => follower.Changed(removes: true));
            story.Time.Pass(0.1);
        }
        Assert.True(story.Client.IsShownBy(story.Region.Announced.Last()));
    }

    [Fact]
    public void AnOutfitThatOnlyTheRecordHasOutlastsTravelAndALogin()
    {
        Story story = LoggedIn(isBot: true);
        Item sweater = story.Replace(Story.Shirt);
        story.TakeOff(Story.Pants);
        story.CheckAgreement();
        story.Region.Arrive(Origin.ThisGrid);
        story.CheckAgreement();
        Assert.Equal(2, story.Region.Announced.Count);

        story.Region.Arrive(Origin.Login);
        story.Time.Pass(30);
        Assert.True(story.Client.IsShownBy(story.Region.Announced.Last()));
        Assert.Equal([sweater.Id], story.Region.Wearables[Story.Shirt]);
        Assert.Empty(story.Region.Wearables[Story.Pants]);
    }

    [Fact]
    public void ARecordThatOnlyRepeatedTheFolderGivesWayToIt()
    {
        Story story = LoggedIn(isBot: true);
        story.Region.Folder[Story.Shirt] = story.NewItem(Story.Shirt);
        story.Region.Arrive(Origin.Login);
        story.Time.Pass(30);
        Assert.Equal(Looks.IdOf(story.Region.Folder), story.Region.Announced.Last());
    }

    [Fact]
    public void AStaleRecordUndressesNoViewer()
    {
        var story = new Story(beforeLogin: story =>
        {
            story.Viewer.FastestLoad = story.Viewer.SlowestLoad = 10;
            var bare = story.Region.Folder.Select(
                item => (item.Type, Wearing.IsBodyPart(item.Type) ? item.Id : Guid.Empty));
            story.Region.Wearables = new Wearing(bare);
        });
        story.CheckAgreement();
        story.Time.Pass(60);
        Assert.Single(story.Region.Announced);
    }

    [Fact]
    public void ABotWithAnUpperLayerThatNothingListsBakesForItself()
    {
        Story story = LoggedIn(isBot: true);
        story.Client.Change([], [story.NewItem(Story.Shirt)]);
        story.CheckAgreement();
        Assert.Null(story.Region.Follower);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void KilnTakesOverAtHomeOnlyIfNothingWasTakenOffAbroad(bool bakesAbroad, bool takesOff)
    {
        Story story = LoggedIn();
        story.Client.Change([], [story.NewItem(Story.Shirt)]);
        story.CheckAgreement();
        story.Region.LeaveKiln(goesAbroad: true);
        Guid kilns = story.Region.Face;
        if (takesOff)
        {
            story.Client.Change([story.Layers(Story.Shirt).Last()], []);
        }
        story.Time.Pass(5);
        story.Client.BakeForItself();
        story.Time.Pass(1);
        if (!bakesAbroad)
        {
            story.Region.SetOwnBake(kilns, kilns);
        }
        story.Region.Arrive(Origin.Abroad);
        story.Time.Pass(5);
        Assert.True(story.Client.IsShownBy(story.Region.Face));
        Assert.Equal(takesOff, story.Region.Follower is null);
    }

    [Fact]
    public void WhoComesHomeBeforeTheirOwnBakesWereSentIsToldOfKilns()
    {
        Story story = LoggedIn();
        story.Region.LeaveKiln(goesAbroad: true);
        story.Client.BakeForItself();
        story.Region.Arrive(Origin.Abroad);
        story.CheckAgreement();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void AnotherGridCannotUndressAResident(double stay)
    {
        Story story = LoggedIn();
        story.Region.LeaveKiln(goesAbroad: true);
        story.Region.Wearables = story.Region.Wearables.With(Story.Shirt, []).With(Story.Pants, []);
        story.Region.Arrive(Origin.Abroad);
        story.Time.Pass(stay);
        story.Region.Arrive(Origin.ThisGrid);
        story.Time.Pass(60);
        Guid bare = Looks.IdOf(story.Client.Worn.Where(item => Wearing.IsBodyPart(item.Type)));
        Assert.DoesNotContain(bare, story.Region.Announced);
        Assert.True(story.Client.IsShownBy(story.Region.Announced.Last()));
    }

    [Fact]
    public void ALoginDuringAnOutageIsShownAsOpenSimHasIt()
    {
        var story = new Story(beforeLogin: story => story.Region.SetOutage(true));
        story.Time.Pass(1);
        Assert.Equal([Guid.Empty], story.Region.Announced);
    }

    [Theory]
    [InlineData(0, null, false)]
    [InlineData(7, null, false)]
    [InlineData((1 << 30) + 7, 7, true)]
    public void OtherSerialNumbersAreUnderstood(int serial, int? label, bool isOwed) =>
        Assert.Equal(new TravelNote(label, isOwed, 0), TravelNote.FromSerial(serial));

    [Theory]
    [InlineData(null, false, 0)]
    [InlineData(0, true, 1)]
    [InlineData(70_000, true, 8191)]
    public void ANoteSurvivesItsSerialNumber(int? label, bool isOwed, int copy)
    {
        var note = new TravelNote(label, isOwed, copy);
        Assert.Equal(note, TravelNote.FromSerial(note.ToSerial()));
    }

    private static Story LoggedIn(bool isBot = false)
    {
        var story = new Story(isBot: isBot);
        story.CheckAgreement();
        story.Time.Pass(30);
        return story;
    }
}
