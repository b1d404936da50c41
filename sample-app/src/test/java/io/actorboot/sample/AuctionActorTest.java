package io.actorboot.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.actorboot.ActorCrashedException;
import io.actorboot.ExitStatus;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.ActorTest;
import io.actorboot.test.Invocation;
import io.actorboot.test.Match;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestProbe;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@ActorTest(AuctionActor.class)
class AuctionActorTest {
    @MockitoBean
    AuctionStore store;

    @Autowired
    SimulatedNode sim;

    @Autowired
    KeyedActors<Bidding> auctions;

    Auction lamp;

    @BeforeEach
    void storeAnAuction() {
        lamp = new Auction(1, "Lamp", 100, null, 0, true, sim.clock().instant().plus(Duration.ofDays(7)));
        when(store.find(1)).thenReturn(Optional.of(lamp));
    }

    @Test
    void announcesEachBidAndThenTheClose() {
        Auction raised = auctions.get("1").bid(new Bid("Ada", 150L));
        sim.advanceTime(Duration.ofDays(7));

        TestProbe feed = sim.probe("feed"); // in the place of FeedActor
        feed.expect(Invocation.of(Feed.class, it -> it.announce(raised)));
        feed.expect(Invocation.of(Feed.class, it -> it.announce(raised.closed())));
    }

    @Test
    void refusesALowBidAndALateOneEvenIfItsTimerHasNotFired() {
        assertThatThrownBy(() -> auctions.get("1").bid(new Bid("Ada", 100L))).hasMessageContaining("above the price");
        sim.setClock(lamp.closesAt());
        assertThatThrownBy(() -> auctions.get("1").bid(new Bid("Ada", 150L))).hasMessage("The auction is closed.");

        verify(store, never()).saveBid(any());
        sim.shouldNotHaveSent(Match.any().to("feed"));
    }

    @Test
    void staysWhileItIsOpenAndStopsOnceItIsClosedAndIdle() {
        auctions.ref("1").send(new AuctionActor.CheckTime());

        sim.advanceTime(Duration.ofDays(7).minusSeconds(1));
        sim.shouldNotHaveStopped(AuctionActor.class);
        sim.advanceTime(Duration.ofMinutes(3));
        sim.shouldHaveStopped(auctions.ref("1")).where(ExitStatus::isNormal);
    }

    @Test
    void aBidThatCannotBeStoredIsForgottenWithTheProcess() {
        doThrow(new IllegalStateException("disk full")).doNothing().when(store).saveBid(any());

        assertThatThrownBy(() -> auctions.get("1").bid(new Bid("Ada", 900L))).isInstanceOf(ActorCrashedException.class);

        assertThat(auctions.get("1").bid(new Bid("Bo", 150L))).isEqualTo(lamp.after(new Bid("Bo", 150L)));
        sim.shouldHaveCrashed(IllegalStateException.class).times(1);
        sim.shouldHaveSent(Match.invoking(Feed.class, "announce")).times(1);
    }
}
